import assert from "node:assert/strict";
import { extract } from "../../src/tables/extract/extract.ts";
import { enableFts } from "../../src/tables/fts/fts.ts";
import { database, lines, refuses, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

test("columns move to a lookup table, in the order in which their values appear", (dir) => {
  dir.setup(
    "a.db",
    `create table trees (id integer primary key, common text, street text, latin text);
     insert into trees values (1, 'Palm', 'a', null), (2, 'Oak', 'b', 'Quercus'),
       (3, 'Palm', 'c', null), (4, null, 'd', null)`,
  );
  const options = ["--table", "species", "--fk-column", "kind", "--rename", "common", "name"];
  assert.equal(dir.ok(["extract", "a.db", "trees", "common", "latin", ...options]), "");
  dir.ok(["extract", "a.db", "trees", "street"]);
  using db = dir.open("a.db");
  assert.deepEqual(["trees", "species", "idx_species_name_latin"].map((name) => sqlOf(db, name)), [
    'CREATE TABLE "trees" ( "id" INTEGER PRIMARY KEY, "kind" INTEGER REFERENCES "species"("id"), ' +
    '"street_id" INTEGER REFERENCES "street"("id") )',
    'CREATE TABLE "species" ( "id" INTEGER PRIMARY KEY, "name" TEXT, "latin" TEXT )',
    'CREATE UNIQUE INDEX "idx_species_name_latin" ON "species" ("name", "latin")',
  ]);
  assert.deepEqual(lines(db, "select * from species"), ["1,'Palm',null", "2,'Oak','Quercus'"]);
  assert.deepEqual(db.column("select kind from trees"), [1, 2, 1, null]);
  dir.fails(["extract", "a.db", "trees", "knd"], /no column "knd". Did you mean "kind"/);
});

Deno.test("columns and tables share a lookup table, and may keep their names", () => {
  using db = database(`create table a (home text, away text); create table b (home text, n integer);
    insert into a values ('x', 'y'), ('y', null); insert into b values ('z', 1), ('x', 2)`);
  const share = (table, column) =>
    extract(db, table, column, { table: "Team", fkColumn: column, rename: { [column]: "name" } });
  share("a", "home");
  db.exec("insert into Team values (9, null)");
  share("a", "away");
  share("b", "home");
  assert.deepEqual(lines(db, "select * from Team"), ["1,'x'", "2,'y'", "9,null", "10,'z'"]);
  assert.deepEqual(lines(db, "select * from a"), ["1,2", "2,null"]);
  assert.deepEqual(db.column("select home from b"), [10, 1]);
  refuses(db, () => share("b", "n"), /would alter the values of "n"/);
});

Deno.test("values that only compare as equal stay apart", () => {
  using db = database(`create table t (a text collate nocase, b, c);
    insert into t values ('Oak', 1, 1), ('oak', '1', 1.0), ('Oak', x'31', 2)`);
  extract(db, "t", "a");
  extract(db, "t", "b");
  assert.deepEqual(lines(db, "select a_id, b_id from t"), ["1,1", "2,2", "1,3"]);
  assert.deepEqual(db.column("select a from a where a = 'OAK'"), ["Oak", "oak"]);
  refuses(db, () => extract(db, "t", "c"), /both 1 and 1\.0/);
});

Deno.test("rules on values go with the values, and rules on rows pass to the key", () => {
  using db = database(`create table codes (code text primary key);
    create table t (land text not null default 'no' check (length(land) = 2) references codes,
      year int, n int, primary key (land, year), check (t.land <> 'xx')) strict, without rowid;
    create index by_n on t (n, land desc) where n > 0; insert into t values ('se', 2020, 1)`);
  extract(db, "t", "land", { rename: { land: "code" } });
  assert.deepEqual(["t", "land", "by_n"].map((name) => sqlOf(db, name)), [
    'CREATE TABLE "t" ( "land_id" INTEGER NOT NULL REFERENCES "land"("id"), "year" INTEGER, "n" INTEGER, ' +
    'PRIMARY KEY ("land_id", "year") ) STRICT, WITHOUT ROWID',
    `CREATE TABLE "land" ( "id" INTEGER PRIMARY KEY, "code" TEXT DEFAULT 'no' REFERENCES "codes" ` +
    `CHECK (length("code") = 2), CHECK ("code" <> 'xx') ) STRICT`,
    'CREATE INDEX by_n on t (n, "land_id" desc) where n > 0',
  ]);
});

Deno.test("a unique column stays unique, under its collation", () => {
  using db = database(
    "create table t (a text collate nocase unique, b); insert into t values ('x', 1)",
  );
  extract(db, "t", ["a", "b"], { table: "l" });
  assert.throws(() => db.exec("insert into t values (1)"), /UNIQUE/);
  assert.throws(() => db.exec("insert into l (a, b) values ('X', 2)"), /UNIQUE/);
});

Deno.test("an extracted primary key does not replace the rowids", () => {
  using db = database(
    "create table t (a text primary key); insert into t (rowid, a) values (7, 'x')",
  );
  extract(db, "t", "a");
  assert.deepEqual(lines(db, "select rowid, a_id from t"), ["7,1"]);
});

Deno.test("what cannot be kept is an error, and leaves no lookup table behind", () => {
  for (
    const [script, pattern, options] of [
      ["create table t (a, b, check (a < b))", /the constraint CHECK/],
      ["create table t (a as (b), b)", /its own constraint AS/],
      ["create table t (a, b); create index i on t (lower(a))", /the index "i"/],
      ["create table t (a, b); create view v as select a from t", /the view "v"/, {
        fkColumn: "a",
      }],
      ["create table t (a unique, b); create table c (x references t (a))", /the foreign key "c"/],
      ["create table t (a, a_id)", /already has a column "a_id".*--fk-column/],
      ["create table t (a, b)", /its own lookup table/, { table: "T" }],
      ["create table t (a, b); create table a (a)", /no primary key.*--pk/],
      ["create table t (a, b); create table a (id integer primary key)", /no column "a"/],
      ["create table t (a check (a), b); create table a (id integer primary key, a)", /lacks the/],
    ]
  ) {
    using db = database(script);
    refuses(db, () => extract(db, "t", "a", options), pattern);
  }
  using db = database("create table t (a, b)");
  enableFts(db, "t", ["a"]);
  refuses(db, () => extract(db, "t", "a"), /full-text index "t_fts"/);
});
