import assert from "node:assert/strict";
import * as fc from "fast-check";
import { dumpFolder } from "../../src/diffable/dump.ts";
import { loadFolder } from "../../src/diffable/load.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { quoteName } from "../../src/sqlite/quote.ts";
import { anyCell, picture, RICH_SCHEMA, richAnswers } from "../helpers/cells.ts";
import { test } from "../helpers/workdir.ts";

const PETS = `create table pets (name text primary key, age);
  insert into pets values ('Zoë', 1.0), ('Al', null); create table other (a)`;
const files = (dir, folder) =>
  Array.from(Deno.readDirSync(dir.path(folder)), ({ name }) => name).sort();

test("dump writes sqlite-diffable's files, in the order of the key", (dir) => {
  dir.ok(["diffable", "dump", dir.setup("d.db", PETS), "out", "--all", "--exclude", "other"]);
  assert.deepEqual(files(dir, "out"), ["pets.metadata.json", "pets.ndjson"]);
  assert.equal(dir.read("out/pets.ndjson"), '["Al", null]\n["Zo\\u00eb", 1.0]\n');
  const schema = "CREATE TABLE pets (name text primary key, age)";
  assert.equal(
    dir.read("out/pets.metadata.json"),
    JSON.stringify({ name: "pets", columns: ["name", "age"], schema }, null, 4),
  );
  dir.setup("d.db", "replace into pets values ('Al', 3)");
  dir.ok(["diffable", "dump", "d.db", "out", "pets"]);
  assert.equal(dir.read("out/pets.ndjson"), '["Al", 3]\n["Zo\\u00eb", 1.0]\n');
});

test("dump refuses unclear requests, and names files that a load would bring back", (dir) => {
  dir.fails(["diffable", "dump", dir.setup("d.db", PETS), "out"], /--all/);
  dir.fails(["diffable", "dump", "d.db", "out", "pets", "pest"], /Did you mean "pets"/);
  assert.equal(dir.exists("out"), false);
  dir.ok(["diffable", "dump", "d.db", "out", "--all"]);
  dir.setup("d.db", "drop table other");
  assert.match(dir.run(["diffable", "dump", "d.db", "out", "--all"]).stderr, /other.metadata.json/);
});

test("a round trip keeps everything, with --replace too", (dir) => {
  dir.ok(["diffable", "dump", dir.setup("d.db", RICH_SCHEMA), "out", "--all"]);
  dir.ok(["diffable", "load", "copy.db", "out"]);
  dir.fails(["diffable", "load", "copy.db", "out"], /already exists. Use --replace/);
  dir.ok(["diffable", "load", "copy.db", "out", "--replace"]);
  using original = dir.open("d.db");
  using copy = dir.open("copy.db");
  assert.deepEqual(picture(copy), picture(original));
  assert.deepEqual(richAnswers(copy), richAnswers(original));
});

test("any names and values survive a round trip", async (dir) => {
  const pieces = [
    "a",
    "É",
    "é",
    "e\u0301",
    "/",
    "\\",
    "..",
    ".metadata",
    "%",
    "con",
    '"',
    "\n",
    " ",
    "日".repeat(90),
  ];
  const table = fc.record({
    name: fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 }),
    shape: fc.constantFrom(
      "(a, b blob)",
      "(a text, b real, c as (a || 'x') stored)",
      "(id integer primary key autoincrement, a numeric, b)",
      "(a primary key, b integer) without rowid",
      "(a any, b any) strict",
    ),
    rows: fc.array(fc.tuple(anyCell, anyCell)),
  });
  let runs = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(table, { selector: ({ name }) => name, maxLength: 4 }),
      async (tables) => {
        using original = new Connection();
        using copy = new Connection();
        for (const { name, shape, rows } of tables) {
          original.exec(`create table ${quoteName(name)} ${shape}`);
          const insert = `insert or ignore into ${quoteName(name)} (a, b) values (?, ?)`;
          for (const row of rows) original.run(insert, row);
        }
        const folder = dir.path(`${runs++}`);
        dumpFolder(original, folder);
        await loadFolder(copy, folder);
        assert.deepEqual(picture(copy), picture(original));
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

function writeTable(dir, name, columns, schema, rows) {
  dir.write(`in/${name}.metadata.json`, { name, columns, schema });
  dir.write(`in/${name}.ndjson`, rows.map((row) => JSON.stringify(row) + "\n").join(""));
}

test("load reads sqlite-diffable's blobs, generated columns, counters and shadow tables", (dir) => {
  const schema =
    "CREATE TABLE t (id integer primary key autoincrement, g as (-id), b blob, s text)";
  writeTable(dir, "t", ["id", "b", "s"], schema, [[1, -1, `b"\\x00\\n'"`, "b'x'"]]);
  writeTable(dir, "sqlite_sequence", ["name", "seq"], "CREATE TABLE sqlite_sequence(name,seq)", [[
    "t",
    9,
  ]]);
  writeTable(dir, "f", ["s"], "CREATE VIRTUAL TABLE f USING fts5(s, content=t)", [["b'x'"]]);
  writeTable(dir, "f_data", ["id", "block"], "CREATE TABLE 'f_data'(id, block BLOB)", [[1, "b''"]]);
  dir.ok(["diffable", "load", "d.db", "in"]);
  assert.deepEqual(dir.arrays("d.db", "select hex(b), t.s, seq from t, sqlite_sequence, f('x')"), [
    ["000A27", "b'x'", 9],
  ]);
});

test("a load is all or nothing, and says where it failed", (dir) => {
  dir.setup("d.db", "create table a (x); insert into a values ('old')");
  writeTable(dir, "a", ["x"], "CREATE TABLE a (x)", [["new"]]);
  const faults = [
    ["CREATE TABLE b (x unique on conflict ignore)", [[1], [1]], /b.ndjson: line 2: UNIQUE/],
    ["CREATE TABLE b (x)", [[1, 2]], /line 1: the row has 2 values, but the table has 1 column/],
    ["CREATE TABLE b (x); DROP TABLE a", [], /one statement/],
    ["DROP TABLE a", [], /does not create a table/],
    [undefined, [], /b.metadata.json: its "schema" is missing/],
  ];
  for (const [schema, rows, pattern] of faults) {
    writeTable(dir, "b", ["x"], schema, rows);
    dir.fails(["diffable", "load", "d.db", "in", "--replace"], pattern);
    assert.deepEqual(dir.arrays("d.db", "select * from a"), [["old"]]);
  }
  dir.fails(["diffable", "load", "new.db", "in"], /schema/);
  assert.equal(dir.exists("new.db"), false);
});

test("objects joins rows to their column names", (dir) => {
  writeTable(dir, "t", ["a", "b"], "CREATE TABLE t (a, b)", [[1, "é"], [2, null]]);
  const objects = ['{"a": 1, "b": "\\u00e9"}', '{"a": 2, "b": null}'];
  assert.equal(dir.ok(["diffable", "objects", "in/t.ndjson"]), `\n${objects.join("\n")}\n`);
  dir.fails(["diffable", "objects", "in/t.ndjson", "-o", "./in/t.ndjson"], /would replace/, {
    code: 2,
  });
  dir.ok(["diffable", "objects", "in/t.ndjson", "--array", "-o", "o.json"]);
  assert.equal(dir.read("o.json"), `[\n${objects.join(",\n")}\n]\n`);
  dir.fails(
    ["diffable", "objects", dir.write("x.ndjson", "[1]")],
    /x.metadata.json, which is missing/,
  );
});

test("rows stay joined to a full-text table that knows them by rowid", (dir) => {
  dir.setup(
    "d.db",
    `create table words (word text primary key); insert into words values ('zebra'), ('ant');
     create virtual table words_index using fts5 (word);
     insert into words_index (rowid, word) select rowid, word from words`,
  );
  dir.ok(["diffable", "dump", "d.db", "out", "--all"]);
  dir.ok(["diffable", "load", "copy.db", "out"]);
  const sql = "select word from words where rowid in (select rowid from words_index('zebra'))";
  assert.deepEqual(dir.arrays("copy.db", sql), [["zebra"]]);
});

test("one table loads over its index and counts, or without them", (dir) => {
  dir.ok(["enable-fts", dir.setup("d.db", PETS), "pets", "name", "--create-triggers"]);
  dir.ok(["enable-counts", "d.db", "pets"]);
  dir.ok(["diffable", "dump", "d.db", "out", "pets"]);
  dir.setup("d.db", "delete from pets where name = 'Al'");
  assert.equal(dir.run(["diffable", "load", "d.db", "out", "--replace"]).stderr, "");
  assert.deepEqual(dir.arrays("d.db", "select name from pets_fts('al')"), [["Al"]]);
  assert.deepEqual(dir.arrays("d.db", "select * from _counts"), [["pets", 2]]);

  const { stderr } = dir.run(["diffable", "load", "new.db", "out"]);
  assert.match(stderr, /a trigger of "pets" was left out, as it needs the table "pets_fts"/);
  dir.setup("new.db", "insert into pets values ('Bo', 2); update pets set age = 3");
  assert.deepEqual(dir.arrays("new.db", "select sum(age) from pets"), [[9]]);
});
