import assert from "node:assert/strict";
import { WholeFloat } from "../../../src/base/value.ts";
import { parseJson } from "../../../src/formats/read/json-value.ts";
import { read, rowsOf } from "../../helpers/read.ts";

const JSON_FILE = { name: "data.json" };
const FIND = { ...JSON_FILE, findPath: true };

Deno.test("numbers are exact", () => {
  const cases = {
    "1": 1,
    "-0": 0,
    "1.0": new WholeFloat(1),
    "-0.0": new WholeFloat(-0),
    "1e2": new WholeFloat(100),
    "0.1": 0.1,
    "9007199254740991": 9007199254740991,
    "9007199254740993": 9007199254740993n,
    "-9223372036854775808": -9223372036854775808n,
    "9223372036854775808": "9223372036854775808",
    "1e999": "1e999",
    "NaN": NaN,
    "-Infinity": -Infinity,
  };
  for (const [text, value] of Object.entries(cases)) assert.deepEqual(parseJson(text), value, text);
});

Deno.test("escapes are understood, and a lone surrogate is kept", () => {
  assert.equal(parseJson(String.raw`"é\u00e9\n\"\\\ud83d\ude00\ud800"`), 'éé\n"\\😀\ud800');
});

Deno.test("any key is an ordinary one, and keys keep their order", async () => {
  const { records } = await read(String.raw`{"2":1,"__proto__":{"9":1,"1":2},"1":3,"\"":4,"":5}`);
  assert.deepEqual(records[0].keys, ["2", "__proto__", "1", '"', ""]);
  assert.deepEqual([...records[0].values[1].keys()], ["9", "1"]);
});

Deno.test("the last of a repeated key wins, with a note", async () => {
  const { rows, notes } = await read('[{"a":1,"b":2,"a":3,"c":4},{"a":1,"b":2,"a":5}]');
  assert.deepEqual(rows, [{ a: 3, b: 2, c: 4 }, { a: 5, b: 2 }]);
  assert.deepEqual(notes, ['a record has the key "a" twice; the last value is kept']);
});

Deno.test("records with the same keys share one array, across files", async () => {
  const { records } = await read('[{"a":1,"b":2},{"a":1},{"a":3,"\\u0062":4}]');
  assert.equal(records[0].keys, records[2].keys);
  assert.equal(records[0].keys, (await read('{"a":0,"b":0}')).records[0].keys);
});

Deno.test("documents may follow one another", async () => {
  const rows = [{ a: 1 }, { a: 2 }];
  for (const text of ['{"a":1}\r\n\r\n{"a":2}', '{\n "a": 1\n}{"a":2}', '[{"a":1}][][{"a":2}]']) {
    assert.deepEqual(await rowsOf(text, FIND), rows);
  }
  assert.deepEqual(await rowsOf('{"r":[{"a":1}]}\n{"r":[{"a":2}]}', { path: "r" }), rows);
});

Deno.test("path leads through objects, arrays and keys with dots", async () => {
  const text = '{"x":[1],"a":{"b":[{"n":1}],"c":[{"d":{"n":2}}]},"a.e":[{"n":3}]}';
  for (const [path, n] of [["a.b", 1], ["a.c.0.d", 2], ["a.e", 3]]) {
    assert.deepEqual(await rowsOf(text, { path }), [{ n }]);
  }
  await assert.rejects(read(text, { path: "a.bb" }), /nothing at the path "a.bb". Did you mean/);
  await assert.rejects(read('{"a":[{}],"b":tru}', { path: "a" }), /not JSON/);
});

Deno.test("findPath takes the only array of objects", async () => {
  const { rows, notes } = await read('{"tags":["x"],"none":[],"items":[{"a":1}]}', FIND);
  assert.deepEqual(rows, [{ a: 1 }]);
  assert.match(notes[0], /took the records from "items"/);
  assert.deepEqual(await rowsOf('{"data":{"items":[{"a":1}]}}', FIND), [{ a: 1 }]);
  assert.deepEqual(await read('{"items":[]}', FIND), { records: [], rows: [], notes });
  assert.deepEqual(await rowsOf('{"a":1,"b":[2]}', FIND), [{ a: 1, b: [2] }]);
  assert.deepEqual(await rowsOf('{"items":[{"a":1}]}'), [{ items: [{ a: 1 }] }]);
  await assert.rejects(read('{"a":[{}],"b c":[{}]}', FIND), /--path a, --path 'b c'/);
});

Deno.test("flatten loses no value to a name that is taken", async () => {
  assert.deepEqual(
    await rowsOf('{"a_b":1,"a":{"b":2,"c":{"d":[3]}}}', { flatten: true }),
    [{ a_b: 1, a_b_2: 2, a_c_d: [3] }],
  );
});

Deno.test("errors say what is wrong and where", async () => {
  const cases = {
    "<!DOCTYPE html>\n<html>": /not JSON: it starts with "<!DOCTYPE html>"/,
    '[{"a":1},\n{"a":': /line 2: not JSON: expected a value, but found the end of the file/,
    '[{"a":1}\n': /expected "," or "]", but found the end of the file/,
    '[{"a":1},\n]': /line 2: not JSON: there is a comma after the last item/,
    '{"a":1}\n{"a":"x\n{"a":3}': /line 2: .*closing quote, but found the end of the line/,
    "{'a':1}": /expected a key in double quotes/,
    '{"a":01}': /expected a value, but found "01}"/,
    '{"a":"\\x"}': /bad \\ escape/,
    "[\n1]": /line 2: a record must be a JSON object, not "1]"/,
  };
  for (const [text, pattern] of Object.entries(cases)) {
    await assert.rejects(read(text, JSON_FILE), pattern, text);
  }
});

Deno.test("500 levels and 2,000 keys are the limits", async () => {
  const nested = (levels) => `{"a":${"[".repeat(levels - 1)}${"]".repeat(levels - 1)}}`;
  assert.equal((await rowsOf(nested(500))).length, 1);
  const deep = '{"a":'.repeat(100_000);
  for (const [text, options] of [[nested(501)], [deep, FIND], [deep, { path: "b" }]]) {
    await assert.rejects(read(text, options), /more than 500 levels/);
  }
  const wide = (keys) => `{${Array.from({ length: keys }, (_, i) => `"k${i}":1`)}}`;
  assert.equal((await read(wide(2000))).records[0].keys.length, 2000);
  await assert.rejects(read(wide(2001)), /more than 2,000 keys/);
});
