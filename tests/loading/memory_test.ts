import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { test } from "../helpers/workdir.ts";

const DOGS = "id,name,code,weight\n1,Cleo,007,4.5\n2,Pancakes,008,\n";

test("memory joins files of different formats", (dir) => {
  dir.write("dogs.csv.gz", gzipSync(DOGS));
  dir.write("owners.yaml", "- dog: 1\n  owner: {name: Ann}\n");
  const sql = "select name, code, weight, owner_name from dogs join owners on dog = id + :shift";
  assert.deepEqual(
    dir.json(["memory", "dogs.csv.gz", "owners.yaml", sql, "--flatten", "-p", "shift", "0"]),
    [{ name: "Cleo", code: "007", weight: 4.5, owner_name: "Ann" }],
  );
});

test("memory reads standard input, in a format that is found or named", (dir) => {
  for (const word of ["-", "stdin", "stdin:csv", "-:CSV"]) {
    const args = ["memory", "--csv", "--", word, "select sum(id) as n from stdin"];
    assert.equal(dir.ok(args, { stdin: DOGS }), "n\r\n3\r\n");
  }
  dir.write("log.csv", '{"a": 1}\n{"b": 2}\n');
  assert.deepEqual(dir.json(["memory", "log.csv:nl", "select * from t"]), [
    { a: 1, b: null },
    { a: null, b: 2 },
  ]);
  assert.deepEqual(dir.json(["memory", "-", "select id from t limit 1", "-n"], { stdin: DOGS }), [
    { id: "1" },
  ]);
  assert.deepEqual(dir.json(["memory", "select 1 as one"]), [{ one: 1 }]);
  dir.fails(["memory", "-", "stdin", "select 1"], /only once/, { code: 2 });
});

test("memory gives every file its own table, whatever the names", (dir) => {
  const files = ["a/x.csv", "b/X.csv", "t1.csv"].map((name, i) => dir.write(name, `n\n${i}\n`));
  const sql = "select * from x, X_2, t1, t2, t3, t";
  assert.equal(dir.ok(["memory", ...files, sql, "--arrays"]), "[[0, 1, 2, 1, 2, 0]]\n");
});

test("memory can query a CSV file that has only a header", (dir) => {
  dir.write("none.csv", "a,b\n");
  assert.deepEqual(dir.json(["memory", "none.csv", "select count(a) as n from t"]), [{ n: 0 }]);
});

test("memory prints a schema, a dump and an analysis", (dir) => {
  dir.write("a.csv", "n\n1\n");
  dir.write("b.json", { items: [{ x: "y" }] });
  assert.equal(
    dir.ok(["memory", "a.csv", "--schema"]),
    'CREATE TABLE "a" (\n   "n" INTEGER\n);\n' +
      'CREATE VIEW "t1" AS select * from "a";\nCREATE VIEW "t" AS select * from "a";\n',
  );
  assert.match(dir.ok(["memory", "a.csv", "b.json", "--schema"]), /CREATE TABLE "b"/);
  assert.match(dir.ok(["memory", "b.json", "--path", "items", "--dump"]), /"b" VALUES\('y'\);/);
  assert.match(dir.ok(["memory", "a.csv", "--analyze"]), /^a\.n: \(1\/1\)\n\n {2}Total rows: 1/);
});

test("memory saves all of its tables or none, and attaches databases", (dir) => {
  dir.write("dogs.csv", DOGS);
  dir.write("bad.json", "[{");
  dir.fails(["memory", "dogs.csv", "bad.json", "--save", "x.db"], /bad.json: line 1: not JSON/);
  assert.ok(!dir.exists("x.db"));
  assert.equal(dir.ok(["memory", "dogs.csv", "--save", "x.db"]), "");
  dir.fails(["memory", "dogs.csv", "--save", "x.db"], /"dogs" already exists/);
  const sql = "select count(*) as n from saved.dogs join t using (id)";
  assert.deepEqual(dir.json(["memory", "dogs.csv", sql, "--attach", "saved", "x.db"]), [{ n: 2 }]);
});

test("memory says what is missing", (dir) => {
  dir.fails(["memory", "nope.csv", "select 1"], /nope.csv: it does not exist/);
  dir.fails(["memory", dir.write("a.csv", DOGS)], /SQL is missing/, { code: 2 });
});
