import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  ConstraintError,
  Database,
  float,
  NoColumnError,
  NoObviousTableError,
  NotFoundError,
  PrimaryKeyError,
  sql,
  UsageError,
} from "../../src/mod.ts";

function test(name, body) {
  Deno.test(name, async () => {
    using db = new Database();
    await body(db);
  });
}

function dogs(db) {
  const table = db.table("dogs", { pk: "id" });
  table.insertAll([["id", "name", "age"], [1, "Rex", 4], [2, "Bo", 2], [3, "Ada", 2]]);
  return table;
}

const names = (rows) => Array.from(rows, (row) => row.name);

test("rowsWhere filters, orders and pages", (db) => {
  const table = dogs(db);
  assert.deepEqual(names(table.rowsWhere("age > :age", { age: 3 })), ["Rex"]);
  assert.deepEqual(names(table.rowsWhere(sql`${table.c.age} = ${2}`)), ["Bo", "Ada"]);
  assert.deepEqual(names(table.rowsWhere({ orderBy: "name", offset: 1 })), ["Bo", "Rex"]);
  assert.deepEqual(names(table.rowsWhere({ where: "1 -- all", limit: 0 })), []);
  assert.deepEqual([...table.rowsWhere({ select: "id, id", limit: 1 })], [{ id: 1, id_2: 1 }]);
  assert.equal(table.countWhere("age = ?", [2]), 2);
  assert.deepEqual([[...db.t.none.rows], db.t.none.count, db.t.none.deleteWhere()], [[], 0, 0]);
});

test("pksAndRowsWhere gives keys that get() takes", (db) => {
  db.executeScript(`
    create table bare (name); create table hidden (rowid, name);
    create table pair (a, b, name, primary key (b, a)) without rowid;
    insert into bare values ('x'); insert into hidden values (9, 'x');
    insert into pair values (1, 2, 'x')`);
  const first = (table) => [...db.t[table].pksAndRowsWhere()][0];
  assert.deepEqual(first("bare"), [1, { rowid: 1, name: "x" }]);
  assert.deepEqual(first("pair"), [[2, 1], { a: 1, b: 2, name: "x" }]);
  for (const table of db.tables) assert.equal(table.get(first(table.name)[0]).name, "x");
});

test("get finds a row by its key, or by values that only it has", (db) => {
  const table = dogs(db);
  assert.equal(table.get([2]).name, "Bo");
  assert.equal(table.get({ NAME: "Ada" }).id, 3);
  assert.throws(() => table.get(9), { name: "NotFoundError", message: /no row with id = 9/ });
  assert.throws(() => table.get(undefined), NotFoundError);
  assert.throws(() => db.t.none.get(1), NotFoundError);
  assert.throws(() => table.get([1, 2]), PrimaryKeyError);
  assert.throws(() => table.delete({ age: 2 }), /more than one row/);
  assert.throws(() => table.delete({}), PrimaryKeyError);
  assert.throws(() => table.get({ nmae: "nmae" }), NoColumnError);
  assert.equal(table.count, 3);
});

test("writes return the row as it was stored", (db) => {
  const table = db.t.t.create({ n: "integer", twice: "integer", note: "text" }, {
    pk: "id",
    generated: { twice: "n * 2" },
    defaults: { note: "none (yet)" },
  });
  const row = table.insert({ n: "4" });
  assert.deepEqual(row, { id: 1, n: 4, twice: 8, note: "none (yet)" });
  assert.equal(table.update({ ...row, n: 5 }).twice, 10);
  assert.equal(table.upsert({ id: 1, note: "x" }).n, 5);
  assert.equal(table.update(1, { note: undefined }).note, "x");
  assert.equal(table.upsert({ id: 1, note: undefined }).note, "x");
  assert.deepEqual(table.update(1, { id: 7 }), { id: 7, n: 5, twice: 10, note: "x" });
  assert.equal(table.lastPk, 7);
  assert.equal(table.delete(7).n, 5);
  assert.throws(() => table.update(7, { n: 1 }), NotFoundError);
  assert.throws(() => table.update({ n: 1 }), PrimaryKeyError);
  assert.throws(() => table.insert([{ n: 1 }]), UsageError);
});

test("update alters, converts and loses no digit", (db) => {
  const table = dogs(db);
  assert.throws(() => table.update(1, { kg: 3.5 }), NoColumnError);
  table.update(1, { kg: float(3), tags: ["a"] }, { alter: true });
  assert.deepEqual([table.columnsDict.kg, table.get(1).tags], ["float", '["a"]']);
  assert.equal(table.update(1, { name: "x" }, { conversions: { name: "upper(?)" } }).name, "X");
  assert.equal(table.update(1, { name: 0.1 + 0.2 }).name, "0.30000000000000004");
  assert.throws(() => table.update(1, { id: 2, extra: 1 }, { alter: true }), ConstraintError);
  assert.equal("extra" in table.c, false);
  db.execute("create virtual table f using fts5(body)");
  db.t.f.insert({ body: "a" });
  assert.deepEqual(db.t.f.update(1, { body: "b" }), { body: "b" });
});

test("an ignored insert gives the row that has the key, whatever was written in between", (db) => {
  const user = { id: "abc", name: "first" };
  const users = db.table("users", { pk: "id" });
  users.insert(user);
  db.t.comments.insertAll([{ text: "a" }, { text: "b" }]);
  assert.deepEqual(users.insert({ ...user, name: "second" }, { ignore: true }), user);
  assert.equal(users.lastPk, "abc");
});

test("a table's defaults apply to its writes, but never make create() replace it", (db) => {
  const table = db.table("t", { pk: "id", replace: true, alter: true });
  table.insert({ id: 1, a: 1 });
  assert.deepEqual(table.insert({ id: 1, b: 2 }), { id: 1, a: null, b: 2 });
  assert.deepEqual(table.upsert({ id: 1, a: 3 }), { id: 1, a: 3, b: 2 });
  assert.throws(() => table.create({ c: "text" }), /already exists/);
  assert.equal(table.deleteWhere("a = ?", [3], { analyze: true }), 1);
});

test("lookup makes the table and its index, and matches nulls, conversions and extracts", (db) => {
  const { species } = db.t;
  assert.equal(species.lookup({ name: "oak", kind: null }, { seen: 2020 }), 1);
  assert.equal(species.lookup({ KIND: null, name: "oak" }, { seen: 2021 }), 1);
  assert.equal(species.lookup({ name: "elm", kind: null }, { height: 3.5 }), 2);
  assert.deepEqual(species.get(1), { id: 1, name: "oak", kind: null, seen: 2020, height: null });
  assert.deepEqual(species.indexes.map((i) => [i.name, i.unique]), [[
    "idx_species_name_kind",
    true,
  ]]);
  const options = { conversions: { code: "upper(?)" }, extracts: ["land"] };
  const ids = ["a", "A", "b"].map((code) => db.t.codes.lookup({ code, land: "no" }, {}, options));
  assert.deepEqual(ids, [1, 1, 2]);
  assert.deepEqual(db.t.codes.get(2), { id: 2, code: "B", land: 1 });
  db.t.twice.insertAll([{ a: 1 }, { a: 1 }]);
  assert.throws(() => db.t.twice.lookup({ a: 1 }), ConstraintError);
});

test("m2m makes the table of pairs as sqlite-utils does, and links once", (db) => {
  const table = dogs(db);
  const rows = [{ id: 1, name: "Ann" }, { name: "Cy" }];
  table.m2m(1, "carers", { rows, pk: "id" }).m2m(1, db.t.carers, { rows: [{ id: 1 }] });
  assert.deepEqual(names(db.t.carers.rows), ["Ann", "Cy"]);
  assert.equal(
    db.t.carers_dogs.schema,
    `CREATE TABLE "carers_dogs" (
   "carers_id" INTEGER REFERENCES "carers"("id"),
   "dogs_id" INTEGER REFERENCES "dogs"("id"),
   PRIMARY KEY ("carers_id", "dogs_id")
)`,
  );
  assert.equal(db.t.carers_dogs.count, 2);
  db.execute("create table walks (dog references dogs, person references carers)");
  assert.throws(() => table.m2m(2, "carers", { rows }), NoObviousTableError);
  assert.equal(db.t.carers.count, 2);
  table.m2m(2, "carers", { lookup: { name: "Cy" }, m2mTable: "walks" });
  assert.deepEqual([...db.t.walks.rows], [{ dog: 2, person: 2 }]);
  assert.throws(() => table.m2m(2, "carers", {}), UsageError);
});

test("m2m relates a table to itself", (db) => {
  const people = db.table("people", { pk: "name" });
  people.insert({ name: "John" });
  people.m2m("John", people, { rows: [{ name: "Suzy" }], m2mColumns: ["parent", "child"] });
  people.m2m("Suzy", people, { rows: [{ name: "Tim" }] });
  assert.deepEqual(db.q("select * from people_people order by 1"), [
    { parent: "John", child: "Suzy" },
    { parent: "Suzy", child: "Tim" },
  ]);
  dogs(db).m2m(1, "dogs", { rows: [{ id: 2 }] });
  assert.deepEqual([...db.t.dogs_dogs.rows], [{ dogs_id: 1, related_dogs_id: 2 }]);
});

test("a scoped table filters every read and fills every write", (db) => {
  const young = dogs(db).enableFts("name", { createTriggers: true }).xtra({ age: 2 });
  assert.deepEqual(names(young.rowsWhere("id = ? or id = ?", [1, 2])), ["Bo"]);
  assert.deepEqual(names(young.search("rex OR bo")), ["Bo"]);
  assert.deepEqual(Array.from(young.pksAndRowsWhere(), ([key]) => key), [2, 3]);
  assert.equal(young.insert({ name: "Kit", AGE: 9 }).age, 2);
  assert.equal(young.update(2, { age: 9 }).age, 2);
  assert.equal(young.xtra({ age: 4 }).count, 3, "a scope cannot be widened");
  assert.throws(() => young.xtra({ name: undefined }), UsageError);
  assert.throws(() => young.update(1, { name: "x" }), NotFoundError);
  assert.throws(() => young.upsert({ id: 1, name: "x" }), /outside this scope/);
  assert.equal(young.insert({ id: 1 }, { ignore: true }), undefined);
  young.insertAll([["name"], ["Pip"]], { truncate: true });
  assert.deepEqual(names(db.t.dogs.rows), ["Rex", "Pip"]);
  assert.deepEqual(db.q("select * from temp.sqlite_master"), []);
});

Deno.test("no write through a scope changes a row outside it", async () => {
  const id = fc.integer({ min: 1, max: 6 });
  const writes = {
    insert: (t, id) => t.insert({ id, owner: "ann" }),
    replace: (t, id) => t.insert({ id }, { replace: true }),
    replaceByCode: (t, id) => t.insert({ code: id }, { replace: true }),
    upsert: (t, id) => t.upsertAll([{ id: 9 }, { id, owner: "ann" }]),
    update: (t, id) => t.update(id, { code: null, owner: "ann" }),
    delete: (t, id) => t.delete(id),
    deleteWhere: (t, id) => t.deleteWhere("id = ? or 1", [id]),
    truncate: (t, id) => t.insertAll([{ id }], { truncate: true }),
  };
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(writes)), id));
  await fc.assert(
    fc.property(steps, fc.boolean(), (steps, recursiveTriggers) => {
      using db = new Database(undefined, { recursiveTriggers });
      const others = [1, 2, 3].map((id) => ({ id, code: id, owner: id === 1 ? null : "ann" }));
      db.t.t.insertAll(others, { pk: "id", unique: ["code"] });
      for (const [write, id] of steps) {
        try {
          writes[write](db.t.t.xtra({ owner: "bob" }), id);
        } catch (error) {
          assert.ok(error instanceof ConstraintError || error instanceof NotFoundError, error);
        }
      }
      assert.deepEqual(db.q("select * from t where owner is not 'bob'"), others);
    }),
    { seed: 4, numRuns: 60 },
  );
});

Deno.test("any names and values survive insert, get, update, lookup and a template", async () => {
  const name = fc.oneof(
    fc.constantFrom("order", "a b", "a-b", '"', "[x]", "__proto__", "?", ":a", "rowid", "2024"),
    fc.string({ unit: "grapheme", minLength: 1 }).filter((text) =>
      !/\0|^(pk|sqlite_.*)$/is.test(text)
    ),
  );
  const value = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.double({ noNaN: true }).filter((n) => !Object.is(n, -0)),
    fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n }),
    fc.uint8Array(),
  );
  await fc.assert(
    fc.property(name, name, value, (tableName, column, value) => {
      using db = new Database();
      const table = db.t[tableName];
      const row = table.insert({ [column]: value }, { pk: "pk" });
      assert.deepEqual(row, { pk: 1, [column]: value });
      assert.deepEqual(table.update(row), row);
      assert.deepEqual(table.get({ [column]: value }), row);
      assert.equal(table.lookup({ [column]: value }), 1);
      assert.deepEqual(db.q`select * from ${table} where ${table.c[column]} = ${value}`, [row]);
      assert.deepEqual([...table.xtra({ [column]: value }).rows], [row]);
    }),
    { seed: 4, numRuns: 300 },
  );
});
