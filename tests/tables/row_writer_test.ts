import assert from "node:assert/strict";
import * as fc from "fast-check";
import { jsonText } from "../../src/base/json-text.ts";
import { fromPlain } from "../../src/base/plain.ts";
import { float, numberText, WholeFloat } from "../../src/base/value.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { ConstraintError } from "../../src/sqlite/error.ts";
import { foldName } from "../../src/sqlite/quote.ts";
import { hashRecord } from "../../src/tables/insert/hash-id.ts";
import { insertRows } from "../../src/tables/insert/insert.ts";
import { columnsOf } from "../../src/tables/introspect.ts";

function test(name, body) {
  Deno.test(name, async () => {
    using db = new Connection();
    await body(db);
  });
}

const rows = (db, table = "t") => db.all(`select * from ${table}`).map(Object.values);
const types = (db) => columnsOf(db, "t").map(({ name, type }) => `${name} ${type}`).join(", ");
const many = (length, make) => Array.from({ length }, (_, i) => make(i));
/** More rows than the writer looks at before it creates the table. */
const LONG = 5300;

const anyValue = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  fc.maxSafeInteger(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.double({ noNaN: true }).map(float),
  fc.constantFrom("007", "1e3", " 5", "1.50", "", "\0", "\ud83d"),
  fc.string({ unit: "binary", maxLength: 8 }),
  fc.uint8Array({ maxLength: 4 }),
  fc.array(fc.integer(), { maxLength: 2 }),
);

/** Equal, though a number may now be a float, or be spelled out in a text column. */
function isKept(given, stored, type) {
  const value = typeof given === "boolean" ? Number(given) : fromPlain(given);
  if (Array.isArray(value)) return stored === jsonText(value);
  if (value === null || typeof value === "string") return stored === value;
  if (value instanceof Uint8Array) return stored.toHex() === value.toHex();
  if (type !== "TEXT") return stored == (value instanceof WholeFloat ? value.value : value);
  if (typeof stored !== "string") return false;
  return stored === numberText(value) ||
    typeof value !== "bigint" && Number(stored) === Number(value);
}

Deno.test("any rows come back the same, however early the types had to be chosen", async () => {
  const name = fc.oneof(
    fc.constantFrom("__proto__", "a.b", "[x]", '"', "order", "2024", "", "oid", "a b"),
    fc.string({ maxLength: 3 }),
  );
  const table = fc.uniqueArray(name, { minLength: 1, maxLength: 4, selector: foldName })
    .chain((names) =>
      fc.array(
        fc.shuffledSubarray(names, { minLength: 1 }).chain((keys) =>
          fc.tuple(...keys.map((key) => anyValue.map((value) => [key, value])))
        ).map((pairs) => new Map(pairs)),
        { minLength: 1, maxLength: 6 },
      )
    );
  const settings = fc.record({ batchSize: fc.constantFrom(undefined, 1, 2), strict: fc.boolean() });
  const property = fc.property(table, settings, (given, options) => {
    using db = new Connection();
    insertRows(db, "t", given, options);
    const columns = columnsOf(db, "t");
    const stored = [...db.arrays("select * from t")];
    assert.equal(stored.length, given.length);
    assert.equal(columns.length, new Set(given.flatMap((row) => [...row.keys()])).size);
    given.forEach((row, i) =>
      columns.forEach(({ name, type }, j) => {
        const cell = stored[i][j] instanceof WholeFloat ? stored[i][j].value : stored[i][j];
        assert.ok(isKept(row.get(name) ?? null, cell, type), `${name} ${type} holds ${cell}`);
      })
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 400 });
});

test("the last of many rows can widen columns and add one", (db) => {
  const early = many(LONG, (i) => ({ id: i, code: i, size: i, share: 0.1 + 0.2, later: null }));
  const last = { id: "x", code: "007", size: 1.5, share: 2n ** 53n + 1n, later: 4, extra: true };
  insertRows(db, "t", [...early, last], { pk: "id" });
  assert.equal(
    types(db),
    "id TEXT, code TEXT, size REAL, share TEXT, later INTEGER, extra INTEGER",
  );
  assert.deepEqual(rows(db).slice(-2), [
    [`${LONG - 1}`, `${LONG - 1}`, LONG - 1, "0.30000000000000004", null, null],
    ["x", "007", 1.5, "9007199254740993", 4, 1],
  ]);
});

test("an existing table keeps its types, and only columns that alter adds are widened", (db) => {
  db.exec("create table t (a integer, b text); create index by_a on t (a)");
  const early = many(LONG, () => ({ A: 1, b: 2, c: 3 }));
  insertRows(db, "t", [...early, { a: "x", b: 0.1 + 0.2, c: "007" }], { alter: true });
  assert.equal(types(db), "a INTEGER, b TEXT, c TEXT");
  assert.deepEqual(rows(db).slice(-2), [[1, "2", "3"], ["x", "0.30000000000000004", "007"]]);
});

test("arrays after a header", (db) => {
  insertRows(db, "t", [["a", "b"], [1, "x"], [2]]);
  assert.deepEqual(rows(db), [[1, "x"], [2, null]]);
  assert.throws(() => insertRows(db, "t", [["a"], [1], [1, 2]]), /row 2: .*2 values/);
  assert.throws(() => insertRows(db, "t", [["a"], { a: 1 }]), /must be arrays/);
  assert.throws(() => insertRows(db, "t", [{ a: 1 }, [1]]), /must all be objects/);
  assert.throws(() => insertRows(db, "t", [[1], [2]]), /names of the columns/);
  assert.equal(rows(db).length, 2);
});

test("a missing value takes the column's default, and null does not", (db) => {
  insertRows(db, "t", [{ a: 1, b: null }, { a: 2 }, {}], { defaults: { b: "none" } });
  assert.deepEqual(rows(db), [[1, null], [2, "none"], [null, "none"]]);
});

test("keys that differ only in case are one column, but not within a row", (db) => {
  insertRows(db, "t", [{ name: 1 }, { NAME: 2 }]);
  assert.deepEqual(rows(db), [[1], [2]]);
  assert.throws(() => insertRows(db, "t", [{ name: 1, Name: 2 }]), /"name" and "Name"/);
});

test("columns, column order, conversions and extracts", (db) => {
  insertRows(db, "t", [{ a: "x", kind: "oak", n: 1 }, { a: "y", kind: "oak" }, { kind: null }], {
    columns: { N: "float", spare: "blob" },
    columnOrder: ["n"],
    conversions: { a: "upper(?)" },
    extracts: { kind: "kinds" },
  });
  assert.equal(types(db), "n REAL, a TEXT, kind INTEGER, spare BLOB");
  assert.deepEqual(rows(db), [[1, "X", 1, null], [null, "Y", 1, null], [null, null, null, null]]);
  assert.deepEqual(rows(db, "kinds"), [[1, "oak"]]);
});

test("hash ids are those of sqlite-utils", (db) => {
  const blob = new TextEncoder().encode("x'\n");
  const row = { b: float(1), a: "é", c: [1, { z: 1, a: true }], d: blob, e: null };
  const { lastPk } = insertRows(db, "t", [row], { hashId: "id" });
  assert.equal(lastPk, "765bace7253cf95be5d6edd0034f9bd51a45df9c");
  assert.equal(hashRecord(row), lastPk);
  assert.throws(() => insertRows(db, "t", [{ id: 1 }], { hashId: "id" }), /its own "id"/);
});

test("counts of inserted, replaced and ignored rows", (db) => {
  const write = (from, options) =>
    insertRows(db, "t", many(120, (i) => ({ id: from + i, a: from })), {
      ...options,
      pk: "id",
      countReplaced: true,
    });
  assert.deepEqual(write(0, { replace: true }), { inserted: 120, replaced: 0, ignored: 0 });
  assert.deepEqual(write(20, { ignore: true }), { inserted: 20, replaced: 0, ignored: 100 });
  assert.deepEqual(write(50, { replace: true }), { inserted: 30, replaced: 90, ignored: 0 });
  assert.deepEqual(write(90, { upsert: true }), { inserted: 40, replaced: 80, ignored: 0 });
});

test("one row reports its own key, whatever was written before it", (db) => {
  const user = { id: "abc", name: "Dee" };
  insertRows(db, "users", [user], { pk: "id" });
  insertRows(db, "comments", many(5, (i) => ({ i })));
  const ignored = insertRows(db, "users", [{ ...user, name: "" }], {
    ignore: true,
    returning: true,
  });
  assert.deepEqual([ignored.lastPk, ignored.lastRowid, ignored.row], ["abc", 1, user]);
  assert.equal(insertRows(db, "comments", [{ i: 9 }], { pk: "rowid" }).lastPk, 6);
  db.exec("create table pairs (a integer, b text, primary key (b, a)) without rowid");
  assert.deepEqual(insertRows(db, "pairs", [{ a: "1", b: 2 }]).lastPk, ["2", 1]);
});

test("ignore passes over taken keys only", (db) => {
  db.exec("create table t (id integer primary key, name text not null)");
  assert.throws(() => insertRows(db, "t", [{ id: 1, name: null }], { ignore: true }), /NOT NULL/);
});

test("an upsert neither drops a row nor blanks a column that it was not given", (db) => {
  db.exec("create table t (id integer primary key, name text not null, a, b)");
  insertRows(db, "t", many(120, (id) => ({ id, name: "n", a: 1, b: 1 })), { upsert: true });
  insertRows(db, "t", many(120, (id) => id < 110 ? { id, a: 2 } : { id, b: 2 }), { upsert: true });
  insertRows(db, "t", [{ id: 0 }], { upsert: true });
  assert.deepEqual(rows(db).slice(109, 111), [[109, "n", 2, 1], [110, "n", 1, 2]]);
  const changes = many(121, (id) => ({ id, a: 3 }));
  assert.throws(() => insertRows(db, "t", changes, { upsert: true }), /row 121: NOT NULL/);
  assert.equal(db.value("select count(*) from t where a = 3"), 0);
});

test("virtual tables take upserts", (db) => {
  db.exec("create virtual table t using fts5 (a, b)");
  const options = { upsert: true, pk: "rowid" };
  insertRows(db, "t", [{ rowid: 5, a: "x", b: "y" }, { rowid: 5, b: "z" }], options);
  assert.deepEqual(rows(db), [["x", "z"]]);
});

for (
  const [guard, place] of [
    ["create table t (a check (a <> 77))", /^row 78: CHECK/],
    ["create table t (a integer primary key)", /^row 91: datatype mismatch/],
    ["create table t (a integer) strict", /^row 91: cannot store TEXT/],
    ["create table t (a unique on conflict fail); insert into t values (77)", /^row 78: UNIQUE/],
    ["create table t (a unique on conflict rollback); insert into t values (77)", /^row 51 or /],
  ]
) {
  test(`the row at fault is found among many: ${guard}`, (db) => {
    db.exec(guard);
    const before = rows(db);
    const given = many(200, (a) => ({ a: a === 90 ? "x" : a }));
    assert.throws(() => insertRows(db, "t", given), { message: place });
    assert.deepEqual(rows(db), before);
  });
}

test("a failure undoes only its own work inside a larger transaction", (db) => {
  db.transaction(() => {
    insertRows(db, "t", [{ id: 1 }], { pk: "id" });
    assert.throws(() => insertRows(db, "t", [{ id: 2 }, { id: 1 }]), ConstraintError);
  });
  assert.deepEqual(rows(db), [[1]]);
  assert.equal(db.value("pragma busy_timeout"), 5000);
});

test("2,000 columns fit, and one more is refused by name", (db) => {
  const wide = (width) => new Map(many(width, (i) => [`c${i}`, i]));
  insertRows(db, "t", [wide(2000), wide(2000)]);
  assert.equal(db.value("select sum(c1999) from t"), 3998);
  assert.throws(() => insertRows(db, "u", [wide(2001)]), /2,000 columns/);
});
