import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import { jsonText } from "../../../src/base/json-text.ts";
import { toPlain } from "../../../src/base/plain.ts";
import { float, integer } from "../../../src/base/value.ts";
import { openBuffer } from "../../../src/formats/read/buffer.ts";
import { parseJson } from "../../../src/formats/read/json-value.ts";
import { bytesOf, drain, openInPieces, read } from "../../helpers/read.ts";

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns });
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength });

const text = textOf([..."ab1 ,;\t|\"'\\\n\r#:-<&é€😀"], 8);
const scalar = fc.oneof(
  text,
  fc.constantFrom(null, true, false),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(integer),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(float),
);
const value = fc.oneof(
  scalar,
  fc.array(scalar, { maxLength: 2 }),
  fc.tuple(text, scalar).map((entry) => new Map([entry])),
);
const KEYS = ["a", "b", "é"];
const recordsOf = (cell) =>
  fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 6 })
    .map((rows) => rows.map((values) => ({ keys: KEYS, values: [...values] })));
const textRecords = recordsOf(text).filter((all) => all.every(({ values }) => values.join("")));

const objectText = ({ keys, values }, style) =>
  jsonText(new Map(keys.map((key, i) => [key, values[i]])), style);
const table = (delimiter) => (records, newline) =>
  [KEYS, ...records.map(({ values }) => values)].map((cells) =>
    cells.map((cell) =>
      /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell
    )
      .join(delimiter)
  ).join(newline);
const xmlText = (cell) => cell.replace(/[<&\r]/g, (c) => `&#${c.charCodeAt(0)};`);

/** For each format: its records, how to write them, and how to read them. */
const FORMATS = {
  "a JSON array": [
    recordsOf(value),
    (records, newline) =>
      `[${records.map((r) => objectText(r, { indent: 1 })).join(`,${newline}`)}]`,
    { format: "json" },
  ],
  "JSON under a path": [
    recordsOf(value),
    (records) =>
      `{"x":[1.5,{"a":[{}]},[{}]],"at":[${
        records.map((r) => objectText(r, { ascii: true }))
      }],"y":[{"b":1}]}`,
    { format: "json", path: "at" },
  ],
  "NDJSON": [
    recordsOf(value),
    (records, newline) => records.map((r) => objectText(r)).join(newline),
    { format: "ndjson" },
  ],
  "CSV": [textRecords, table(","), { delimiter: ",", live: true }],
  "CSV with a delimiter to find": [textRecords, table(";"), { format: "csv" }],
  "CSV with a wide delimiter": [textRecords, table("€"), { delimiter: "€", live: true }],
  "TSV": [textRecords, table("\t"), { format: "tsv", live: true }],
  "YAML": [
    recordsOf(value),
    (records, newline) =>
      records.flatMap(({ values }) =>
        values.map((item, i) => `${i ? " " : "-"} ${KEYS[i]}: ${jsonText(item)}`)
      ).join(newline),
    { format: "yaml" },
  ],
  "XML": [
    recordsOf(text),
    (records, newline) =>
      `<all>${
        records.map(({ values }) =>
          `<r>${values.map((cell, i) => `<${KEYS[i]}>${xmlText(cell)}</${KEYS[i]}>`).join("")}</r>`
        ).join(newline)
      }</all>`,
    { format: "xml", path: "r" },
  ],
};

const newline = fc.constantFrom("\n", "\r\n", "\r");
const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
const encode = fc.constantFrom(bytesOf, (file) => Buffer.from(`\ufeff${file}`, "utf16le"));

/** Read as `history` does: pass over every record whose bytes are in `known`, and add the rest. */
async function readWithSpans(file, options, known) {
  const reader = await openBuffer(bytesOf(file), options);
  const { spans } = reader;
  const records = [];
  for (let start; (start = spans.nextStart()) >= 0;) {
    if (spans.atFiller) {
      spans.passFiller();
      assert.ok(parseJson(new TextDecoder().decode(spans.bytes.subarray(start, spans.end))).size);
      continue;
    }
    const seen = known.find(({ layout, bytes }) =>
      layout === spans.layout && bytes.every((byte, i) => byte === spans.bytes[start + i])
    );
    if (seen) spans.skipTo(start + seen.bytes.length);
    const record = seen?.record ?? reader.next();
    if (!seen && spans.end >= 0) {
      known.push({ layout: spans.layout, bytes: spans.bytes.slice(start, spans.end), record });
    }
    records.push(record);
  }
  return records;
}

for (const [name, [records, write, options]] of Object.entries(FORMATS)) {
  Deno.test(`${name} reads back the same wherever the chunks end`, () =>
    check(100, records, newline, sizes, encode, async (records, newline, sizes, encode) => {
      const bytes = encode(write(records, newline));
      assert.deepEqual(drain(await openInPieces(bytes, sizes, options)), records);
      assert.deepEqual((await read(bytes, options)).records, records);
    }));

  const versions = fc.array(fc.tuple(fc.array(fc.nat(), { minLength: 1 }), newline));
  Deno.test(`${name} reads the same when known spans are passed over`, () =>
    check(40, records, versions, async (pool, versions) => {
      const known = [];
      for (const [picks, newline] of versions) {
        const records = picks.map((pick) => pool[pick % pool.length]);
        assert.deepEqual(await readWithSpans(write(records, newline), options, known), records);
      }
    }));
}

/** The records, or the fact that the input was refused. Any other failure is a fault. */
async function outcome(reading) {
  try {
    return await reading();
  } catch (error) {
    if (error instanceof InputError) return "refused";
    throw error;
  }
}

Deno.test("a span is never taken for a longer record that begins with it", async () => {
  const lines = ["- a: 1\n", "  b: 2\n", "- a: 12\n", "- &x {a: 3}\n", "- &x {a: 4}\n", "- *x\n"];
  const cases = [
    ["- a: 0\n", textOf([...lines, "- a: |+\n", "    t\n", "\n", "# c\n"], 6), { format: "yaml" }],
    ["a,b\n", textOf([...'1,"\n\r '], 12), { delimiter: "," }],
    ["a\n", textOf([...'1,"\n\r '], 12), { delimiter: "," }],
  ];
  for (const [head, body, options] of cases) {
    await check(150, fc.array(body), async (bodies) => {
      const known = [];
      for (const file of bodies.map((body) => head + body)) {
        assert.deepEqual(
          await outcome(() => readWithSpans(file, options, known)),
          await outcome(async () => (await read(file, options)).records),
        );
        // An end mark makes the YAML reader parse the file in one piece.
        if (options.format !== "yaml") continue;
        assert.deepEqual(
          await outcome(async () => (await read(file, options)).records),
          await outcome(async () => (await read(`${file}...\n`, options)).records),
        );
      }
    });
  }
});

Deno.test("the JSON parser agrees with JSON.parse on damaged text", () => {
  const damage = fc.tuple(fc.nat(), fc.nat(2), textOf([...'{}[]",:\\.-+eE019 \ntu'], 2));
  // Numbers that JSON.parse would round are kept as bigints or text.
  const rounded = (_, item) =>
    typeof item === "bigint" || typeof item === "string" && /^-?\d[\d.e+-]*$/i.test(item)
      ? `${Number(item)}`
      : typeof item === "number"
      ? `${item}`
      : item;
  return check(4000, fc.json({ maxDepth: 3 }), damage, async (json, [at, cut, insert]) => {
    at %= json.length + 1;
    const damaged = (json.slice(0, at) + insert + json.slice(at + cut)).toWellFormed();
    let expected = "refused";
    try {
      expected = JSON.stringify(JSON.parse(damaged), rounded);
    } catch { /* It stays refused. */ }
    assert.equal(
      await outcome(() => JSON.stringify(toPlain(parseJson(damaged)), rounded)),
      expected,
    );
  });
});

Deno.test("decimals are rounded as Number rounds them", () =>
  check(5000, fc.nat(), textOf("0123456789", 12), (whole, fraction) => {
    const typed = `${whole}.${fraction}1`;
    assert.equal(Number(parseJson(typed)), Number(typed));
    return Promise.resolve();
  }));

Deno.test("any bytes give the same outcome in pieces as in one", async () => {
  const cases = [
    [textOf([...'ab1,,;\t""\n\n\r #é\0'], 40), { format: "csv", encoding: "utf-8" }],
    [textOf([...'ab,""\n\r é'], 30).map((body) => `a,b\n1,2\n${body}`), {
      delimiter: ",",
      live: true,
    }],
    [textOf(['{"a":', "}", "{}", "[", "]", ",", "1", ".", "e", "-", "null", '"', "\\", "\n"], 9), {
      format: "json",
    }],
  ];
  for (const [file, options] of cases) {
    await check(1500, file, sizes, async (file, sizes) => {
      assert.deepEqual(
        await outcome(async () => drain(await openInPieces(file, sizes, options))),
        await outcome(async () => (await read(file, options)).records),
      );
    });
  }
});

Deno.test("XML read by spans agrees with XML parsed in one piece, even if it is broken", async () => {
  const sound = [
    ...["<r>1</r>", "<r/>", "<r a='/>'>2</r>", "<r><r>3</r></r>", "<rr>4</rr>", "<p:r>5</p:r>"],
    ...["<g><r>1</r></g>", "<!-- <r>1</r> -->", "<![CDATA[<r>1</r>]]>", "<?pi <r>1</r>?>"],
    ...["<r><!--</r>--><![CDATA[</r>]]></r>", "\n", "\r", " ", "é"],
  ];
  const broken = ["<r>", "</r>", "<!--", "-->", "]]", ">", "&", "lt;", "<", "'", "</x>", "<x>"];
  const options = { format: "xml", path: "r" };
  const body = fc.oneof(textOf(sound, 8), textOf([...sound, ...broken], 6));
  const wrap = fc.constantFrom((text) => `<x>${text}</x>`, (text) => text);
  await check(400, fc.array(fc.tuple(body, wrap)), async (versions) => {
    const known = [];
    for (const file of versions.map(([body, wrap]) => wrap(body)).filter((file) => file.trim())) {
      assert.deepEqual(
        await outcome(() => readWithSpans(file, options, known)),
        await outcome(async () => (await read(`<!DOCTYPE x []>${file}`, options)).records),
      );
    }
  });
});
