// What scripts written for sqlite-utils rely on, where strata could have chosen otherwise.
import assert from "node:assert/strict";
import { extract } from "../../src/tables/extract/extract.ts";
import { transform, transformSql } from "../../src/tables/transform/transform.ts";
import { database, lines, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

const words = (line) => line.split(" ");

Deno.test("a rebuild respells types and defaults only where they mean the same", () => {
  using db = database(`create table t (
    k int primary key, a int default 1, b float default -2.50, c varchar default 3,
    d text default 1.50, e default 4, f varchar(9), g boolean default 0, h double
  )`);
  db.exec("insert into t (rowid, k) values (1, 10)");
  transform(db, "t");
  assert.equal(
    sqlOf(db, "t"),
    `CREATE TABLE "t" ( "k" INT PRIMARY KEY, "a" INTEGER DEFAULT '1', "b" REAL DEFAULT '-2.50', ` +
      `"c" TEXT DEFAULT '3', "d" TEXT DEFAULT 1.50, "e" DEFAULT 4, "f" varchar(9), ` +
      `"g" boolean DEFAULT '0', "h" REAL )`,
  );
  db.exec("insert into t (k) values (20)");
  const defaults = "1,-2.5,'3','1.5',4,null,0,null";
  assert.deepEqual(lines(db, "select rowid, * from t"), [`1,10,${defaults}`, `2,20,${defaults}`]);
});

Deno.test("extract respells the types of both tables", () => {
  using db = database("create table t (a float, b int)");
  extract(db, "t", "a");
  assert.match(sqlOf(db, "t"), /"b" INTEGER/);
  assert.match(sqlOf(db, "a"), /"a" REAL/);
});

Deno.test("printed SQL is a whole copy, with the new names if nothing else uses the old", () => {
  using db = database("create table t (id integer primary key, a text)");
  transform(db, "t");
  const script = (options) => transformSql(db, "t", options).join("\n");
  assert.match(script({}), /^CREATE TABLE .*\("rowid", "id", "a"\)/s);
  const rename = { id: "n", a: "b" };
  assert.match(script({ rename }), /\("rowid", "n", "b"\)\s+SELECT "rowid", "id", "a" FROM/);
  assert.doesNotMatch(script({ rename }), /RENAME COLUMN/);
  assert.match(script({ types: { a: "integer" } }), /NULLIF\("a", ''\)/);
  db.exec("create index by_a on t (a)");
  assert.match(script({ rename }), /RENAME COLUMN "a" TO "b";$/);
});

test("a script that drops and renames columns can run twice", (dir) => {
  dir.setup("a.db", "create table t (a, b, c); insert into t values (1, 2, 3)");
  const command = words("transform a.db t --drop a --rename b x --type b text -o c -o a2");
  assert.match(dir.run(command).stderr, /^Note: --column-order is ignored for "a2"[^\n]*\n$/);
  const again = dir.run(command);
  assert.equal(again.code, 0);
  assert.match(again.stderr, /--rename is ignored for "b"[^]*--drop is ignored for "a"/);
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [[3, "2"]]);
  dir.fails(words("transform a.db t --drop x --rename b x"), /no column "b"/);
});

test("what names nothing is passed over with a note", (dir) => {
  dir.setup("a.db", "create table t (a, b); create table u (a)");
  dir.write("one.txt", "1");
  for (
    const [line, pattern] of [
      ["extract a.db t a --rename b c", /ignored for "b": there is no such extracted column/],
      ["create-table a.db v a text --fk b u a", /--fk is ignored for "b"/],
      ["optimize a.db nope", /no table "nope"/],
      ["rename-table a.db t u --ignore", /"u" already exists. Nothing was renamed/],
      ["insert-files a.db files *.jpg one.txt", /'\*.jpg' does not exist/],
    ]
  ) {
    const { code, stderr } = dir.run(words(line));
    assert.equal(code, 0, stderr);
    assert.match(stderr, pattern);
  }
  assert.deepEqual(dir.arrays("a.db", "select path from files"), [["one.txt"]]);
});

test("add-column --fk gives the column the type of the one that it refers to", (dir) => {
  dir.setup("a.db", "create table t (a text); create table u (id integer primary key)");
  dir.ok(words("add-column a.db t u_id text --fk u"));
  assert.match(dir.ok(words("schema a.db t")), /\n {3}"u_id" INTEGER REFERENCES "u"\("id"\)\n\)/);
});

test("memory takes empty SQL with --schema", (dir) => {
  const { stdout, stderr } = dir.run(["memory", dir.write("a.csv", "n\n1\n"), "", "--schema"]);
  assert.match(stdout, /^CREATE TABLE "a"/);
  assert.equal(stderr, "");
});

test("--code may assign rows without declaring it", (dir) => {
  dir.ok(["insert", "a.db", "t", "--code", 'rows = [{"n": 1}]']);
  dir.ok(["insert", "a.db", "t", "--code", 'const rows = [{"n": 2}]']);
  assert.deepEqual(dir.arrays("a.db", "select n from t"), [[1], [2]]);
});

test("NaN is null among numbers, with one note, and a text column keeps it", (dir) => {
  const stdin = '[{"a": 1.5, "b": 1.5}, {"a": NaN, "b": NaN}, {"a": NaN, "b": null}]';
  const { stderr } = dir.run(words("insert a.db t - --type b text"), { stdin });
  assert.match(stderr, /^Note: NaN in "a" is stored as null[^\n]*\n$/);
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [[1.5, "1.5"], [null, "nan"], [
    null,
    null,
  ]]);
});
