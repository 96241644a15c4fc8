import assert from "node:assert/strict";
import * as fc from "fast-check";
import { stringify } from "yaml";
import { InputError } from "../../../../src/base/errors.ts";
import { jsonText } from "../../../../src/base/json-text.ts";
import { openBuffer } from "../../../../src/formats/read/buffer.ts";
import { YamlValues } from "../../../../src/formats/read/yaml/values.ts";
import { bytesOf, read, rowsOf } from "../../../helpers/read.ts";

const RUNS = Number(Deno.env.get("STRATA_TEST_RUNS") ?? 1500);
const UNITS = [
  ..."ab1 0.-:#'\"\\\n|>[]{},&*!?~%é\xa0",
  ...["  ", ": ", "- ", " #", "\n  ", "\n\n", "null", "True", "0x1f", "1e3", "---", "<<", "word "],
];
const text = (maxLength) => fc.string({ unit: fc.constantFrom(...UNITS), maxLength });
const word = fc.constantFrom("a", "b", "c d", "1", "list");
const { tree, map } = fc.letrec((tie) => ({
  tree: fc.oneof({ maxDepth: 3 }, text(9), word, fc.integer(), tie("list"), tie("map")),
  list: fc.array(tie("tree"), { maxLength: 3 }),
  map: fc.dictionary(fc.oneof(word, word, text(2)), tie("tree"), { maxKeys: 3, minKeys: 1 }),
}));
const style = fc.record({
  indentSeq: fc.boolean(),
  indent: fc.constantFrom(2, 4),
  lineWidth: fc.constantFrom(0, 12),
  minContentWidth: fc.constant(4),
  blockQuote: fc.boolean(),
  singleQuote: fc.boolean(),
});
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), text(2)), { maxLength: 2 });

/** Documents as the library writes them, with a few slips of the hand. */
const written = (data) =>
  fc.tuple(data, style, edits).map(([data, style, edits]) =>
    edits.reduce((yaml, [at, cut, insert]) => {
      at %= yaml.length;
      return yaml.slice(0, at) + insert + yaml.slice(at + cut) || "\n";
    }, stringify(data, style))
  );

Deno.test("whatever the quick parser accepts, the library reads the same", () => {
  const flow = tree.map((data) =>
    `k: ${stringify(data, { collectionStyle: "flow", lineWidth: 0 })}`
  );
  const loose = text(10).map((rest) => `- a: ${rest}\n`);
  let accepted = 0;
  const agrees = (yaml) => {
    const quick = new YamlValues(yaml, () => {}).quickly();
    if (quick === undefined) return;
    accepted++;
    const thorough = new YamlValues(yaml, () => {}).thoroughly();
    assert.deepEqual([[quick], jsonText([quick])], [thorough, jsonText(thorough)]);
  };
  fc.assert(fc.property(fc.oneof(written(tree), written(map), flow, loose), agrees), {
    seed: 7,
    numRuns: RUNS * 3,
  });
  assert.ok(accepted > RUNS / 2, `only ${accepted} were accepted`);
});

Deno.test("a file read an item at a time gives what it gives in one piece", async () => {
  const outcome = (yaml, options) =>
    read(yaml, { format: "yaml", ...options }).then(
      ({ records }) => records,
      (error) => error instanceof InputError ? "refused" : Promise.reject(error),
    );
  const list = fc.array(map, { maxLength: 3 });
  const cases = [
    [list, {}],
    [fc.record({ a: tree, b: fc.record({ list, c: tree }), d: tree }), { path: "b.list" }],
    [fc.record({ a: word, list, d: tree }), { findPath: true }],
    [fc.record({ a: word, b: fc.record({ x: map, y: map }) }), { path: "b", records: "keyed" }],
  ];
  for (const [data, options] of cases) {
    const agrees = async (yaml) => {
      // A directive makes the reader parse the file in one piece.
      fc.pre(!/^(---|%)/m.test(yaml));
      assert.deepEqual(
        await outcome(yaml, options),
        await outcome(`%YAML 1.2\n---\n${yaml}`, options),
      );
    };
    await fc.assert(fc.asyncProperty(written(data), agrees), { seed: 7, numRuns: RUNS / 10 });
  }
});

Deno.test("items below a key have spans, and aliases reach what stands above", async () => {
  const yaml =
    "base: &base {n: 1}\nitems:\n  - &first\n    a: 1\n  - b: *first\n  - <<: *base\nend: 1\n";
  const options = { format: "yaml", findPath: true };
  assert.deepEqual(await rowsOf(yaml, options), [{ a: 1 }, { b: { a: 1 } }, { n: 1 }]);
  const reader = await openBuffer(bytesOf(yaml), options);
  reader.spans.skipTo(yaml.indexOf(" b:"));
  assert.deepEqual([reader.next().keys, reader.spans.end, reader.line], [["b"], -1, 5]);
});
