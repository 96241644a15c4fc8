import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { zstdCompressSync } from "node:zlib";
import { openRecords } from "../../../../src/formats/read/open.ts";
import { Source } from "../../../../src/formats/read/source.ts";
import { drain, read } from "../../../helpers/read.ts";
import { zipOf } from "../../../helpers/workbook.ts";

/** The values of a file's records, which must be the same when it streams. */
async function valuesOf(bytes, options = {}) {
  const pieces = [bytes];
  using file = await openRecords(Source.from(() => pieces.pop() ?? null), options);
  const { records } = await read(bytes, options);
  assert.deepEqual(drain(file), records);
  return records.flatMap(({ values }) => values);
}

const zstd = (...texts) =>
  new Uint8Array(Buffer.concat(texts.map((text) => zstdCompressSync(text))));

Deno.test("a zip gives its one data file, or the one that is named", async () => {
  const clutter = { "README.md": "Hello", "__MACOSX/._a.tsv": "x" };
  assert.deepEqual(await valuesOf(zipOf({ ...clutter, "d/a.tsv": "a\tb\n1,5\t2\n" })), [
    "1,5",
    "2",
  ]);
  const two = zipOf({ "a.csv": "a\n1\n", "b-2024.json": '[{"b": 2}]' });
  await assert.rejects(read(two), /--member a.csv, --member b-2024.json/);
  assert.deepEqual(await valuesOf(two, { member: "b-*.json" }), [2]);
  await assert.rejects(read(two, { member: "c" }), /no file "c"/);
  await assert.rejects(read("a\n1\n", { member: "c" }), /no ZIP archive/);
});

Deno.test("every frame of a zstd file is read", async () => {
  assert.deepEqual(await valuesOf(zstd("a\n1\n", "2\n"), { name: "a.csv.zst" }), ["1", "2"]);
});

Deno.test("an archive that is cut off or altered is an error", async () => {
  const text = `n\n${Array.from({ length: 50_000 }, (_, i) => i * i).join("\n")}\n`;
  for (const bytes of [zipOf({ "a.csv": text }), zstd(text)]) {
    await assert.rejects(read(bytes.subarray(0, bytes.length - 30)), /cut off/);
    await assert.rejects(valuesOf(bytes.subarray(0, 9000)), /cut off/);
  }
  const altered = zipOf({ "a.csv": text });
  altered[5000] ^= 1;
  await assert.rejects(read(altered), /ZIP archive cannot be read/);
});

Deno.test("a zip unpacks to no more than the limit, whatever it claims", async () => {
  const files = { "a.csv": "a\n".repeat(100_000) };
  await assert.rejects(valuesOf(zipOf(files, 4e9)), /unpacks to over 500 MB/);
  await assert.rejects(read(zipOf(files, 10)), /size that it claims/);
});
