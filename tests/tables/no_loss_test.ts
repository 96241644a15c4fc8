// Mistakes that would lose values without a word.
import assert from "node:assert/strict";
import { Database, InputError, UsageError } from "../../src/mod.ts";
import { test } from "../helpers/workdir.ts";

const words = (line) => line.split(" ");

Deno.test("an object in place of a condition is an error, and deletes nothing", () => {
  using db = new Database();
  db.t.t.insertAll([{ n: 1 }, { n: 2 }]);
  for (const where of [{ n: 1 }, { where: "n = 1" }, [1], 1, null]) {
    assert.throws(() => db.t.t.deleteWhere(where), UsageError);
    assert.throws(() => db.t.t.countWhere(where), UsageError);
  }
  assert.throws(() => db.t.t.rowsWhere({ n: 1 }), /"n" is not one of the options/);
  assert.throws(() => db.t.t.deleteWhere(""), /The condition is empty/);
  assert.equal(db.t.t.count, 2);
});

Deno.test("the library refuses a value that a column of numbers would take digits from", () => {
  using db = new Database();
  db.t.t.insert({ id: 1, n: 7, r: 0.5 }, { pk: "id" });
  for (const row of [{ n: "007" }, { n: "12345678901234567890123" }, { r: 2n ** 53n + 1n }]) {
    assert.throws(() => db.t.t.insert(row), /would lose digits/);
    assert.throws(() => db.t.t.update(1, row), /would lose digits/);
    assert.throws(() => db.t.t.lookup(row), /would lose digits/);
  }
  assert.deepEqual(db.t.t.insert({ n: "42", r: "n/a" }), { id: 2, n: 42, r: "n/a" });
  const notes = [];
  assert.equal(db.t.t.insert({ n: "008" }, { note: (text) => notes.push(text) }).n, 8);
  assert.equal(notes.length, 1);
});

Deno.test("objects that would be stored as nothing are refused", () => {
  using db = new Database();
  const values = [
    new Error("x"),
    /x/,
    new DataView(new ArrayBuffer(1)),
    new Date(NaN),
    [].values(),
  ];
  for (const value of values) assert.throws(() => db.t.t.insert({ value }), InputError);
  assert.equal(db.t.t.insert({ value: new Float32Array([1.5]) }).value, "[1.5]");
  assert.throws(() => db.t.t.insertAll((async function* () {})()), /Array.fromAsync/);
});

test("insert notes JSON text that an existing column of numbers alters", (dir) => {
  dir.setup("a.db", "create table t (zip integer)");
  const { code, stderr } = dir.run(words("insert a.db t -"), {
    stdin: '[{"zip": "007"}, {"zip": "008"}]',
  });
  assert.equal(code, 0);
  assert.match(stderr, /^Note: "zip" holds numbers, so the text "007" would lose digits[^\n]*\n$/);
});

test("convert keeps the values that --where leaves out, and counts those it clears", (dir) => {
  dir.setup("a.db", "create table t (a text); insert into t values ('x'), ('y'), (null)");
  const drop = words("convert a.db t a value --output b --drop --where");
  dir.fails([...drop, "a = 'x'"], /would lose 1 value of "a"/);
  dir.ok([...drop, "a is not null"]);
  const { stderr } = dir.run(["convert", "a.db", "t", "b", 'if (value === "x") return "z"']);
  assert.match(stderr, /returned nothing for 1 value,/);
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [["z"], [null], [null]]);
});

test("a merged database has the version and application id of its first source", (dir) => {
  dir.setup("a.db", "create table t (a); pragma user_version = 3; pragma application_id = -9");
  dir.setup("b.db", "create table t (a); pragma user_version = 4");
  dir.ok(words("merge all.db a.db b.db"));
  const header = "select * from pragma_user_version, pragma_application_id";
  assert.deepEqual(dir.arrays("all.db", header), [[3, -9]]);
});
