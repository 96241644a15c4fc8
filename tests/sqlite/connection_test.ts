import assert from "node:assert/strict";
import * as fc from "fast-check";
import { WholeFloat } from "../../src/base/value.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { BusyError, ConstraintError } from "../../src/sqlite/error.ts";
import { createAggregate, createFunction } from "../../src/sqlite/functions.ts";
import { quoteValue } from "../../src/sqlite/quote.ts";
import { test } from "../helpers/workdir.ts";

const EDGES = [
  null,
  "",
  "a\0b",
  "\ufeffé😀",
  "cut \ud83d",
  "x".repeat(300_000),
  new Uint8Array(),
  new Uint8Array([0, 255]),
  2 ** 53 - 1,
  2n ** 63n - 1n,
  -(2n ** 63n),
  new WholeFloat(1),
  0.1,
  Infinity,
];

test("edge values survive a table and a SQL function", () => {
  using db = new Connection();
  createFunction(db, "same", (value) => value, { exact: true });
  db.exec("create table t (v)");
  for (const value of EDGES) db.run("insert into t values (?)", [value]);
  assert.deepEqual([...db.arrays("select v, same(v) from t")], EDGES.map((v) => [v, v]));
});

test("any text survives as a parameter and as a literal", async () => {
  using db = new Connection();
  await fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      assert.deepEqual([...db.arrays(`select ?, ${quoteValue(text)}`, [text])], [[text, text]]);
    }),
    { seed: 1 },
  );
});

test("an inner transaction rolls back alone", () => {
  using db = new Connection();
  db.exec("create table t (v unique)");
  db.transaction(() => {
    db.run("insert into t values (1)");
    assert.throws(
      () => db.transaction(() => db.exec("insert into t values (2); insert into t values (1)")),
      (error) => error instanceof ConstraintError && error.extendedCode === 2067,
    );
  });
  assert.deepEqual(db.column("select v from t"), [1]);
});

test("a locked database is a BusyError", (dir) => {
  using first = dir.open("a?b#%41.db");
  using second = new Connection(dir.path("a?b#%41.db"), { busyTimeout: 1 });
  using _lock = first.begin();
  assert.throws(() => second.begin(), BusyError);
  assert.ok(dir.exists("a?b#%41.db"));
});

test("aggregates keep their groups apart, and a function's error is reported", () => {
  using db = new Connection();
  createAggregate(db, "product", { start: () => 1, step: (total, value) => total * value });
  createFunction(db, "boom", () => assert.fail("no luck"));
  const sql = "select product(value) from json_each('[2,3,4,5]') group by value % 2";
  assert.deepEqual(db.column(sql), [8, 15]);
  assert.throws(() => db.value("select boom()"), /boom\(\): no luck/);
});

test("a closed connection and its statements refuse work", () => {
  const db = new Connection();
  const statement = db.prepare("select 1");
  db.close();
  assert.throws(() => statement.step(), /closed/);
  assert.throws(() => db.value("select 1"), /closed/);
});

test("a missing SQLite library says what to install", (dir) => {
  const env = { DENO_SQLITE_PATH: dir.path("nothing.so") };
  dir.fails([":memory:", "select 1"], /apt-get install libsqlite3-0/, { env });
});
