import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { isBlank, openBuffer } from "../../../src/formats/read/buffer.ts";
import { Input } from "../../../src/formats/read/input.ts";
import { openInput, openRecords } from "../../../src/formats/read/open.ts";
import { readerFor } from "../../../src/formats/read/readers.ts";
import { bytesOf, drain, openInPieces, read, rowsOf } from "../../helpers/read.ts";
import { test } from "../../helpers/workdir.ts";

const FILES = {
  json: '[{"a": "é", "b": "x"}]',
  ndjson: '{"a": "é", "b": "x"}\n',
  csv: "a,b\né,x\n",
  tsv: "a\tb\né\tx\n",
  yaml: "- a: é\n  b: x\n",
  xml: "<r><i><a>é</a><b>x</b></i></r>",
};
const RECORDS = [{ keys: ["a", "b"], values: ["é", "x"] }];

const SAVED_AS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE with no BOM": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE with no BOM": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32": (text) =>
    new Uint8Array(Uint32Array.from(`\ufeff${text}`, (c) => c.codePointAt(0)).buffer),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  "gzip": (text) => gzipSync(text),
};

for (const [name, save] of Object.entries(SAVED_AS)) {
  test(`every format is read from ${name}, by extension and by content`, async (dir) => {
    for (const [format, text] of Object.entries(FILES)) {
      for (const file of [`data.${format}`, `DATA.${format.toUpperCase()}.gz`, "data"]) {
        using reader = await openRecords(dir.path(dir.write(file, save(text))));
        assert.deepEqual(drain(reader), RECORDS, file);
        assert.equal(reader.bytesRead, reader.size);
        const bytes = save(text);
        assert.deepEqual((await read(bytes, { name: file })).records, RECORDS, file);
        assert.deepEqual(bytes, save(text));
      }
    }
  });
}

Deno.test("an option beats the extension, and odd CSV is not taken for another format", async () => {
  assert.deepEqual((await read(FILES.csv, { name: "a.json", format: "csv" })).records, RECORDS);
  for (const header of ["[x]", "{x}", "<5", "<b>", "a: b"]) {
    assert.deepEqual(await rowsOf(`${header},c\n1,2\n`), [{ [header]: "1", c: "2" }]);
  }
  assert.deepEqual((await read(`Source: the census\n\n${FILES.csv}`)).records, RECORDS);
});

Deno.test("invalid UTF-8 is read as Windows-1252, with a note", async () => {
  const latin1 = (text) => Buffer.from(text, "latin1");
  const whole = await read(latin1("a\n\x80 \x93caf\xe9\x94\n"));
  assert.deepEqual(whole.rows, [{ a: "€ “café”" }]);
  assert.match(whole.notes.join(), /^not UTF-8; read as Windows-1252/);
  const mixed = await read(Buffer.concat([Buffer.from("a\nZoë 😀\n"), latin1("caf\xe9")]));
  assert.deepEqual(mixed.rows, [{ a: "Zoë 😀" }, { a: "café" }]);
  assert.match(mixed.notes.join(), /^some bytes are not UTF-8/);
  const late = drain(await openInPieces(latin1(`a\n${"x\n".repeat(50_000)}\xe9\n`), [4096]));
  assert.deepEqual(late.at(-1).values, ["é"]);
});

Deno.test("an encoding can be named as in Python, or declared in XML", async () => {
  const cases = [
    ["latin-1", [0x80, 0xe9], "\x80é"],
    ["cp1252", [0x80], "€"],
    ["cp1251", [0xdf], "Я"],
    ["iso8859_15", [0xa4], "€"],
    ["mac_roman", [0x8e], "é"],
    ["cp437", [0x82], "é"],
    ["cp932", [0x95, 0x5c], "表"],
    ["utf-8-sig", [0xc3, 0xa9], "é"],
  ];
  for (const [encoding, bytes, a] of cases) {
    const { rows, notes } = await read(Uint8Array.of(97, 10, ...bytes), { encoding });
    assert.deepEqual([rows, notes], [[{ a }], []], encoding);
  }
  for (const encoding of ["utf-16", "utf-16-le"]) {
    assert.deepEqual((await read(SAVED_AS["UTF-16LE"](FILES.csv), { encoding })).records, RECORDS);
  }
  const xml = Buffer.from(
    '<?xml version="1.0" encoding="windows-1251"?><r><a>\xdf</a></r>',
    "latin1",
  );
  assert.deepEqual(await rowsOf(xml), [{ a: "Я" }]);
  await assert.rejects(read("a", { encoding: "klingon" }), /Unknown encoding "klingon"/);
  await assert.rejects(
    read(Buffer.from("a\nb\n\xe9\n", "latin1"), { encoding: "utf-8" }),
    /line 3: this is not UTF-8/,
  );
});

test("what is not data is named for what it is", async (dir) => {
  const cases = [
    ["PK\x03\x04\x14\0", /x.csv: the ZIP archive cannot be read/],
    ["SQLite format 3\0", /a SQLite database/],
    ["\n<!DOCTYPE html>\n<html>", /not CSV: it is a web page/],
    ["version https://git-lfs.example/spec/v1\n", /Git LFS pointer/],
    [gzipSync(FILES.csv).subarray(0, 20), /gzip data is damaged/],
  ];
  for (const [content, pattern] of cases) {
    await assert.rejects(openRecords(dir.path(dir.write("x.csv", content))), pattern);
  }
  await assert.rejects(read(cases[4][0]), cases[4][1]);
  await assert.rejects(openRecords(dir.path("missing.csv")), /does not exist/);
  await assert.rejects(openRecords(dir.root), /is a folder/);
});

Deno.test("a record is returned before any more of a pipe is read", async () => {
  for (const [format, text] of [["csv", FILES.csv], ["ndjson", FILES.ndjson]]) {
    const pieces = [bytesOf(text)];
    const input = new Input(() => pieces.pop() ?? assert.fail("it waited for more"));
    assert.deepEqual((await readerFor(format, input, { live: true })).next(), RECORDS[0]);
  }
});

Deno.test("CSV, NDJSON and JSON arrays stream through a small window", async () => {
  const cases = [["csv", "a\n", "1\n"], ["ndjson", "", "{}\n"], ["json", "[", "{},"]];
  for (const [format, first, rest] of cases) {
    const pieces = [bytesOf(first)];
    const piece = bytesOf(rest.repeat(1000));
    const input = new Input(() => pieces.pop() ?? piece);
    const reader = await readerFor(format, input, {});
    for (let i = 0; i < 300_000; i++) assert.ok(reader.next());
    assert.ok(input.bytes.buffer.byteLength < 100_000, format);
  }
});

Deno.test("500 MB is the limit for a file in memory and for a record", async () => {
  await assert.rejects(openBuffer(new Uint8Array(500_000_001)), /larger than 500 MB/);
  const piece = new Uint8Array(50_000_001);
  const input = new Input(() => piece);
  assert.throws(() => input.readLine(), /line 1: a record is larger than 500 MB/);
});

test("lines and text are decoded too", async (dir) => {
  using input = await openInput(dir.path(dir.write("x", gzipSync("\ufeffa\r\n\ré\nb\nc"))));
  assert.deepEqual([1, 2, 3].map(() => input.readLine()), ["a", "", "é"]);
  assert.equal(input.readText(), "b\nc");
  assert.equal(input.readLine(), null);
});

Deno.test("a blank file has only white space and a BOM", () => {
  for (const text of ["", " \r\n", "\ufeff\n"]) assert.ok(isBlank(bytesOf(text)));
  assert.ok(isBlank(SAVED_AS["UTF-16LE"]("\n")));
  assert.ok(!isBlank(bytesOf(" []")));
});

Deno.test("a blank file has no records in any format", async () => {
  for (const format of [undefined, ...Object.keys(FILES)]) {
    for (const text of ["", " \n"]) assert.deepEqual(await rowsOf(text, { format }), [], format);
  }
});
