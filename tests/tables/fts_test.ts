import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Connection } from "../../src/sqlite/connection.ts";
import { detectFts, ftsIndexes } from "../../src/tables/fts/detect.ts";
import { lenientQuery, quoteFts } from "../../src/tables/fts/query.ts";
import { search } from "../../src/tables/fts/search.ts";
import { disableFts, enableFts, populateFts, rebuildFts } from "../../src/tables/fts/fts.ts";
import { triggersOf } from "../../src/tables/introspect.ts";
import { test } from "../helpers/workdir.ts";

const NOTES = `create table notes (id integer primary key, title text, body text);
  insert into notes values (1, 'fish', 'a dog'), (2, 'running dog', 'cat dog dog'),
    (3, 'St. Mary', 'e-mail'), (4, 'four', 'x'), (5, 'five', 'y')`;
const VERSIONS = ["FTS4", "FTS5"];

function memory(script = NOTES) {
  const db = new Connection();
  db.exec(`pragma recursive_triggers = on; ${script}`);
  return db;
}

const found = (db, query, table = "notes", options = {}) =>
  Array.from(search(db, table, query, options), (row) => row.rowid);

test("enable-fts writes the schema of sqlite-utils, and its triggers are saved", (dir) => {
  dir.setup("a.db", NOTES);
  dir.ok(["enable-fts", "a.db", "notes", "title", "--tokenize", "porter", "--create-triggers"]);
  const remove = `  INSERT INTO "notes_fts" ("notes_fts", rowid, "title") ` +
    `VALUES('delete', old.rowid, old."title");\n`;
  const add = `  INSERT INTO "notes_fts" (rowid, "title") VALUES (new.rowid, new."title");\n`;
  assert.deepEqual(
    dir.arrays("a.db", "select sql from sqlite_master where rootpage = 0").flat(),
    [
      `CREATE VIRTUAL TABLE "notes_fts" USING FTS5 (\n    "title",\n    tokenize='porter',\n` +
      `    content="notes"\n)`,
      `CREATE TRIGGER "notes_ai" AFTER INSERT ON "notes" BEGIN\n${add}END`,
      `CREATE TRIGGER "notes_ad" AFTER DELETE ON "notes" BEGIN\n${remove}END`,
      `CREATE TRIGGER "notes_au" AFTER UPDATE ON "notes" BEGIN\n${remove}${add}END`,
    ],
  );
  assert.deepEqual(dir.json(["search", "a.db", "notes", "runs", "-c", "id"]), [{ id: 2 }]);
  dir.ok(["disable-fts", "a.db", "notes"]);
  assert.deepEqual(dir.arrays("a.db", "select name from sqlite_master"), [["notes"]]);
});

test("search ranks, sorts, limits and prints its SQL", (dir) => {
  dir.setup("a.db", NOTES);
  dir.ok(["enable-fts", "a.db", "notes", "title", "body", "--fts4"]);
  const run = (...args) => dir.ok(["search", "a.db", "notes", ...args]);
  assert.deepEqual(JSON.parse(run("dog", "--limit", "1")), [
    { rowid: 2, id: 2, title: "running dog", body: "cat dog dog" },
  ]);
  assert.equal(
    run("dog", "-c", "title", "-o", "id", "--nl", "--arrays"),
    '["fish"]\n["running dog"]\n',
  );
  assert.equal(JSON.parse(run("dog OR four", "--quote")).length, 0);
  assert.match(
    run("dog", "--sql"),
    /^with "original" as \(\n[^]*rank_bm25\(matchinfo\("notes_fts"/,
  );
});

test("search takes punctuation as words, and names what is wrong", (dir) => {
  dir.setup("a.db", NOTES);
  dir.fails(["search", "a.db", "notes", "x"], /strata enable-fts a.db notes COLUMN/);
  dir.fails(["enable-fts", "a.db", "notes", "titel"], /no column "titel". Did you mean "title"/);
  dir.fails(["enable-fts", "a.db", "notes", "title", "--fts4", "--fts5"], /one of/, { code: 2 });
  dir.ok(["enable-fts", "a.db", "notes", "title", "body"]);
  const { stdout, stderr } = dir.run(["search", "a.db", "notes", "St. e-mail", "-c", "id"]);
  assert.deepEqual(JSON.parse(stdout), [{ id: 3 }]);
  assert.match(stderr, /searching for "St." "e-mail"/);
});

test("populate-fts and rebuild-fts follow changes and index no row twice", (dir) => {
  dir.setup("a.db", NOTES);
  dir.ok(["enable-fts", "a.db", "notes", "title", "body"]);
  const steps = [["populate-fts", "a.db", "notes", "title", "body"], ["rebuild-fts", "a.db"]];
  for (const [i, step] of steps.entries()) {
    dir.setup("a.db", `update notes set title = 'word${i}' where id = 1`);
    dir.ok(step);
    using db = dir.open("a.db");
    assert.deepEqual(found(db, `word${i}`), [1]);
    db.run("insert into notes_fts (notes_fts, rank) values ('integrity-check', 1)");
  }
  dir.fails(["rebuild-fts", "a.db", "notes", "nope"], /"nope" does not exist/);
  dir.fails(["populate-fts", "a.db", "notes", "id"], /does not index the column "id"/);
});

test("optimize keeps the index pointing at the right rows of a table with no key", (dir) => {
  dir.setup("a.db", "create table t (w); insert into t values ('a'), ('b'), ('c')");
  dir.ok(["enable-fts", "a.db", "t", "w", "--create-triggers"]);
  dir.setup("a.db", "delete from t where w = 'a'; insert into t values ('d')");
  const pieces = () => dir.arrays("a.db", "select count(distinct segid) from t_fts_idx")[0][0];
  assert.ok(pieces() > 1);
  dir.ok(["optimize", "a.db"]);
  assert.equal(pieces(), 1);
  assert.deepEqual(dir.json(["search", "a.db", "t", "b"]), [{ rowid: 2, w: "b" }]);
});

Deno.test("triggers keep the index equal to a fresh one through any changes", async () => {
  const id = fc.integer({ min: 1, max: 7 });
  const word = fc.constantFrom("ant", "bee", "ant bee", null);
  const change = fc.tuple(
    fc.constantFrom(
      "insert or replace into notes (id, title) values (?1, ?2)",
      "insert into notes (id, title) values (?1, ?2) on conflict do update set title = ?2",
      "update notes set title = ?2 where id = ?1",
      "update or replace notes set id = id + 1, title = ?2 where id = ?1",
      "delete from notes where id = ?1 or title = ?2",
    ),
    id,
    word,
  );
  const property = (ftsVersion, changes) => {
    using db = memory();
    enableFts(db, "notes", ["title"], { ftsVersion, createTriggers: true });
    for (const [sql, ...params] of changes) db.run(sql, params);
    for (const term of ["ant", "bee", "fish"]) {
      assert.deepEqual(
        db.column("select rowid from notes_fts where notes_fts match ? order by 1", [term]),
        db.column("select id from notes where instr(title, ?)", [term]),
      );
    }
  };
  await fc.assert(fc.property(fc.constantFrom(...VERSIONS), fc.array(change), property), {
    seed: 1,
  });
});

Deno.test("no query gives a syntax error once it is quoted or taken leniently", async () => {
  const piece = fc.constantFrom(..."\"'()*^:{}-+.,\0 ", "dog", "AND", "NOT", "NEAR", "title", "é");
  for (const ftsVersion of VERSIONS) {
    using db = memory();
    enableFts(db, "notes", ["title", "body"], { ftsVersion });
    await fc.assert(
      fc.property(fc.string({ unit: piece }), (query) => {
        found(db, query, "notes", { quote: true });
        found(db, lenientQuery(db, "notes_fts", query));
      }),
      { seed: 1, numRuns: 500 },
    );
    assert.equal(lenientQuery(db, "notes_fts", "dog NOT cat"), "dog NOT cat");
  }
  assert.equal(quoteFts('a "b c" d"e'), '"a" "b c" "d" "e"');
});

Deno.test("FTS4 ranks by BM25, also for a word that most rows hold", () => {
  using db = memory(`create table notes (title); insert into notes values
    ('dog a b c'), ('dog dog dog a'), ('dog dog a b'), ('cat a b c')`);
  enableFts(db, "notes", ["title"], { ftsVersion: "FTS4" });
  assert.deepEqual(found(db, "dog"), [2, 3, 1]);
  const [{ rank }] = search(db, "notes", "cat", { includeRank: true });
  assert.ok(Math.abs(rank + Math.log(3.5 / 1.5)) < 1e-12);
});

Deno.test("search takes a condition, an offset, and any column to sort by", () => {
  using db = memory(`${NOTES}; alter table notes rename body to "the body"`);
  enableFts(db, "notes", ["title", "the body"]);
  assert.deepEqual(found(db, "dog", "notes", { where: "id < :n", whereArgs: { n: 2 } }), [1]);
  assert.deepEqual(found(db, "dog", "notes", { offset: 1 }), [1]);
  assert.deepEqual(found(db, "dog", "notes", { orderBy: "the body asc" }), [1, 2]);
  assert.deepEqual(found(db, "dog", "notes", { orderBy: "title desc", columns: ["rowid"] }), [
    2,
    1,
  ]);
  assert.throws(() => found(db, "dog", "notes", { whereArgs: { query: 1 } }), /"query"/);
});

Deno.test("replace changes an index only if it differs, and a failure keeps the old one", () => {
  using db = memory();
  enableFts(db, "notes", ["title"], { createTriggers: true });
  assert.throws(() => enableFts(db, "notes", ["title"]), /already exists/);
  const version = db.value("pragma schema_version");
  enableFts(db, "notes", ["title"], { createTriggers: true, replace: true });
  assert.throws(() => enableFts(db, "notes", ["body"], { tokenize: "no", replace: true }), /no/);
  assert.equal(db.value("pragma schema_version"), version);
  const tokenize = "unicode61 remove_diacritics=2";
  enableFts(db, "notes", ["body"], { ftsVersion: "FTS4", tokenize, replace: true });
  assert.deepEqual([found(db, "cät"), found(db, "fish"), triggersOf(db)], [[2], [], []]);
});

Deno.test("odd names work, and one table's index is not taken for another's", () => {
  for (const ftsVersion of VERSIONS) {
    for (const table of ["original", 'a "b"', "it's", "x]y", "Notes_2", "using", "source"]) {
      using db = memory(`${NOTES}; alter table notes rename to "${table.replaceAll('"', '""')}"`);
      enableFts(db, table, ["title"], { ftsVersion, createTriggers: true });
      assert.deepEqual(found(db, "fish", table.toUpperCase()), [1]);
      assert.equal(detectFts(db, "notes"), undefined);
      disableFts(db, table);
      assert.deepEqual([ftsIndexes(db), triggersOf(db)], [[], []]);
    }
  }
  using db = memory(`create table t (rowid text, w); insert into t values ('x', 'word');
    create table bare (k primary key, w) without rowid`);
  enableFts(db, "t", ["w"]);
  assert.deepEqual([...search(db, "t", "word", { columns: ["w"] })], [{ w: "word" }]);
  assert.throws(() => enableFts(db, "bare", ["w"]), /has no rowid/);
});

Deno.test("indexes made by hand are found, filled and never lose text", () => {
  using db = memory(`${NOTES};
    create view v as select id * 10 as k, title from notes;
    create virtual table words using fts5(title, content = [v], content_rowid = k);
    create virtual table notes_fts using fts5(title, content='');
    create virtual table own using fts4(text); insert into own values ('only copy')`);
  rebuildFts(db);
  assert.deepEqual([found(db, "fish", "v"), found(db, "copy", "own")], [[10], [1]]);
  populateFts(db, "notes", ["title"]);
  populateFts(db, "notes", ["title"]);
  assert.deepEqual(db.column("select rowid from notes_fts('fish')"), [1]);
  assert.throws(() => disableFts(db, "own"), /only copy/);
});

Deno.test("disabling keeps other triggers, and refuses one that does two jobs", () => {
  using db = memory(`${NOTES}; create table log (what);
    create trigger audit after insert on notes begin insert into log values ('notes_fts'); end`);
  enableFts(db, "notes", ["title"], { createTriggers: true });
  db.exec(`create trigger both after update on notes begin delete from log;
    insert into notes_fts (notes_fts) values ('optimize'); end`);
  assert.throws(() => disableFts(db, "notes"), /"both" writes to "notes_fts" and does other/);
  assert.equal(triggersOf(db).length, 5);
  db.exec("drop trigger both");
  disableFts(db, "notes");
  assert.deepEqual(triggersOf(db).map(({ name }) => name), ["audit"]);
});

Deno.test("an index of labels still holds labels after a rebuild", () => {
  using db = memory(`create table party (id integer primary key, value text);
    create table votes (name text, party integer references party(id));
    insert into party values (1, 'Green'), (2, 'Blue');
    insert into votes values ('a', 1), ('b', null)`);
  const labels = [{ column: "party", lookupTable: "party", labelColumn: "value" }];
  enableFts(db, "votes", ["name", "party"], { labels });
  db.run("insert into votes values ('c', 2)");
  rebuildFts(db);
  assert.deepEqual(["green", "b", "blue"].map((word) => found(db, word, "votes")), [[1], [2], [3]]);
  disableFts(db, "votes");
  enableFts(db, "votes", ["party"]);
  rebuildFts(db);
  assert.deepEqual([found(db, "green", "votes"), found(db, "1", "votes")], [[], [1]]);
});
