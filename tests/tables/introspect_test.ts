// tables, views, schema, indexes, triggers and analyze-tables.
import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

const STATEMENTS = [
  'CREATE TABLE "order" (id integer primary key, "it\'s" text)',
  "CREATE TABLE other (a)",
  'CREATE INDEX by_text on "order" ("it\'s" desc)',
  'CREATE VIEW v as select id from "order"',
  "CREATE TRIGGER g after insert on other begin select 1; end",
];
const setup = (dir) =>
  dir.setup("d.db", `${STATEMENTS.join(";")}; insert into "order" values (1, 'x')`);

test("tables and views list counts, columns and schemas", (dir) => {
  setup(dir);
  assert.deepEqual(dir.json(["tables", "d.db"]), [{ table: "order" }, { table: "other" }]);
  assert.deepEqual(dir.json(["tables", "d.db", "ORDER", "--counts", "--columns", "--schema"]), [
    { table: "order", count: 1, columns: ["id", "it's"], schema: STATEMENTS[0] },
  ]);
  const columns = (format) =>
    dir.ok(["tables", "d.db", "order", "--columns", "--no-headers", format]);
  assert.equal(columns("--csv"), `order,"id\nit's"\r\n`);
  assert.equal(columns("--fmt=plain"), `order  ['id', "it's"]\n`);
  assert.deepEqual(dir.json(["views", "d.db", "--counts"]), [{ view: "v", count: 1 }]);
  dir.fails(["tables", "d.db", "ordre"], /Did you mean "order"/);
});

test("tables picks out full-text tables", (dir) => {
  dir.setup("d.db", "create virtual table a using fts4(x); create virtual table b using  fts5(x)");
  assert.deepEqual(dir.json(["tables", "d.db", "--fts4"]), [{ table: "a" }]);
  assert.deepEqual(dir.json(["tables", "d.db", "--fts5"]), [{ table: "b" }]);
});

test("schema, indexes and triggers", (dir) => {
  setup(dir);
  assert.equal(dir.ok(["schema", "d.db"]), STATEMENTS.join(";\n") + ";\n");
  assert.equal(dir.ok(["schema", "d.db", "v", "other"]), `${STATEMENTS[3]}\n${STATEMENTS[1]}\n`);
  dir.fails(["schema", "d.db", "nope"], /"nope" does not exist/);
  assert.equal(
    dir.ok(["indexes", "d.db", "order", "--aux", "--csv"]),
    "table,index_name,seqno,cid,name,desc,coll,key\r\n" +
      "order,by_text,0,1,it's,1,BINARY,1\r\norder,by_text,1,-1,,0,BINARY,0\r\n",
  );
  assert.deepEqual(dir.json(["triggers", "d.db"]), [{
    name: "g",
    table: "other",
    sql: STATEMENTS[4],
  }]);
  assert.deepEqual(dir.json(["triggers", "d.db", "order"]), []);
});

const MIXED = `create table t (id, mixed, sparse);
  insert into t values (1, 'a', null), (2, 'a', null), (3, '', null), (4, 5, 'x'), (5, null, null)`;

test("analyze-tables reports on a column of mixed types", (dir) => {
  dir.setup("d.db", MIXED);
  assert.equal(
    dir.ok(["analyze-tables", "d.db", "t", "-c", "mixed", "--common-limit", "2"]),
    `t.mixed: (1/1)

  Total rows: 5
  Null rows: 1
  Blank rows: 1

  Distinct values: 3

  Most common:
    2: a
    1: None

  Least common:
    1: 5
    1: \n
`,
  );
  const brief = dir.ok([
    "analyze-tables",
    "d.db",
    "--common-limit",
    "2",
    "--no-most",
    "--no-least",
  ]);
  assert.doesNotMatch(brief, /common/);
  dir.fails(["analyze-tables", "d.db", "-c", "b", "-c", "a"], /not found: a, b/);
});

test("analyze-tables --save replaces its earlier rows, and counts one value among nulls", (dir) => {
  dir.setup("d.db", MIXED);
  for (const _ of [1, 2]) dir.ok(["analyze-tables", "d.db", "t", "-c", "sparse", "--save"]);
  assert.deepEqual(dir.arrays("d.db", "select * from _analyze_tables_"), [
    ["t", "sparse", 5, 4, 0, 1, '[[null, 4], ["x", 1]]', null],
  ]);
});
