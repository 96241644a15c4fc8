// Past the first thousands, records are written in blocks, and JSON ones straight from their bytes.
// A `batchSize` rules both out, and so shows what the result must be.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadFile } from "../../src/loading/load-file.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { SAMPLED_ROWS } from "../../src/tables/insert/row-writer.ts";
import { test } from "../helpers/workdir.ts";

const LAYOUTS = [
  (members) => `{${members.map((pair) => pair.join(":")).join(",")}}`,
  (members) => `{\r\n  ${members.map((pair) => pair.join(": ")).join(",\r\n  ")}\r\n}`,
];
const FIRST_VALUES = { n: ["1"], x: ["1", "0.5"], s: ['"a"'], any: ["1", "0.5", '"a"'] };
const NUMBERS = "0 -0 7 -12 123456789012345 1234567890123456 9007199254740993".split(" ");
const FLOATS = "0.1 -0.0 1.0 -2.50 1e3 1.5E-7 0.12345678901234568 1e999 NaN".split(" ");
const OTHERS = ["null", "true", '""', '"007"', '"a\\"b"', '"é😀"', '"\\ud83d"', "[1,\n2.0]", " 5"];
const BLOB = '{"$base64":true,"encoded":"AAE="}';
const BROKEN = ["01", "1.", "-", "1.2.3", "nullx", '"a\tb"', '"\\x"', "+1"];

function fileOf(layout, late) {
  const early = Array.from({ length: SAMPLED_ROWS + 10 }, (_, i) => [
    ['"id"', i + 1],
    ...Object.entries(FIRST_VALUES).map(([key, texts]) => [`"${key}"`, texts[i % texts.length]]),
  ]);
  // The last record of a window is always left to the parser.
  return [...early, ...late, [['"id"', -1]], [['"id"', -2]]].map(layout).join("\n");
}

async function outcome(path, { sql = "", ...options }) {
  using db = new Connection();
  db.exec(sql);
  const notes = [];
  try {
    const counts = await loadFile(db, "t", path, { ...options, note: (note) => notes.push(note) });
    const schema = db.value("select sql from sqlite_master");
    const rows = db.all(`select * from t where id not between 9 and ${SAMPLED_ROWS} or id is null`);
    return { counts, schema, notes, rows, count: db.value("select count(*) from t") };
  } catch (error) {
    return error.message;
  }
}

async function assertSame(dir, text, options = {}) {
  const path = dir.path(dir.write("rows.ndjson", text));
  const copied = await outcome(path, options);
  assert.deepEqual(copied, await outcome(path, { ...options, batchSize: 1e9 }));
  return copied;
}

const recordWith = (any) => [['"id"', 9000], ['"n"', 1], ['"x"', 1], ['"s"', '""'], ['"any"', any]];

test("late records are stored as they would be one by one", async (dir) => {
  const value = (texts) => fc.constantFrom(...texts);
  const members = fc.tuple(
    fc.integer({ min: 5000, max: 900_000 }).map(String),
    value([...NUMBERS.slice(0, 6), "null"]),
    value([...NUMBERS.slice(0, 6), ...FLOATS.slice(0, 7)]),
    fc.oneof(value(OTHERS.slice(2, 8)), fc.string({ unit: "binary" }).map(JSON.stringify)),
    value([...NUMBERS.slice(0, 6), ...FLOATS, ...OTHERS]),
  ).map((values) => ["id", "n", "x", "s", "any"].map((key, i) => [`"${key}"`, values[i]]));
  const record = fc.oneof(
    { arbitrary: members, weight: 4 },
    members.chain((pairs) => fc.shuffledSubarray(pairs)),
  );
  const options = fc.constantFrom(
    {},
    { pk: "id", replace: true },
    { pk: "id", upsert: true },
    { sql: "create table t (id, n numeric, x text, s default 'none', any real)" },
  );
  const late = fc.array(record, { minLength: 10, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...LAYOUTS), late, options, async (layout, late, options) => {
      await assertSame(dir, fileOf(layout, late), options);
    }),
    { seed: 11, numRuns: 30 },
  );
});

test("a late value of a new kind widens its column, and a late key adds one", async (dir) => {
  const late = [recordWith(BLOB), [['"id"', 9001], ['"n"', "0.5"], ['"more"', 1]]];
  const { schema, rows } = await assertSame(dir, fileOf(LAYOUTS[0], late));
  assert.match(schema, /"n" (FLOAT|REAL)[^]*"more" INTEGER/);
  assert.deepEqual(rows.find(({ id }) => id === 9000).any, new Uint8Array([0, 1]));
});

test("a late fault is reported at its line", async (dir) => {
  for (const text of BROKEN) {
    const message = await assertSame(dir, fileOf(LAYOUTS[0], [recordWith(text)]));
    assert.match(message, new RegExp(`line ${SAMPLED_ROWS + 11}: not JSON`));
  }
  const twice = fileOf(LAYOUTS[1], [recordWith("[1,\n2]"), recordWith(1)]);
  const line = (SAMPLED_ROWS + 11) * 7 + 2;
  assert.match(await assertSame(dir, twice, { pk: "id" }), new RegExp(`line ${line}: UNIQUE`));
});

test("of a key that every record repeats, the last value is kept", async (dir) => {
  const lines = Array.from({ length: SAMPLED_ROWS + 50 }, (_, i) => `{"id":${i},"a":${i},"a":0}`);
  const { rows } = await assertSame(dir, lines.join("\n"));
  assert.deepEqual([...new Set(rows.map(({ a }) => a))], [0]);
});
