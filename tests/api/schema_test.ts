import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AlterError, ConstraintError, Database } from "../../src/mod.ts";

const version = (db) => db.q("pragma schema_version")[0].schema_version;

Deno.test("create with transform keeps the rows, and what the options leave out", () => {
  using db = new Database();
  db.executeScript(`
    create table t (id integer primary key, name varchar(9) not null default 'x', age text, old);
    create index by_name on t (name); insert into t values (5, 'Rex', '4', 0)`);
  const columns = { id: "integer", name: "text", age: "integer", loud: "text" };
  db.t.t.create(columns, { transform: true, generated: { loud: "upper(name)" } });
  assert.deepEqual(db.t.t.get(5), { id: 5, name: "Rex", age: 4, loud: "REX" });
  assert.deepEqual([db.t.t.defaultValues, db.t.t.indexes.length], [{ name: "x" }, 1]);
  const before = db.schema;
  const create = (options) =>
    db.t.t.create({ ...columns, kg: "float" }, { transform: true, ...options });
  assert.throws(() => create({ generated: { age: "1" } }), AlterError);
  assert.throws(() => create({ notNull: ["kg"] }), /kg/);
  assert.equal(db.schema, before);
  assert.equal(create({ notNull: ["kg"], defaults: { kg: 1.5 }, unique: ["name"] }).get(5).kg, 1.5);
  assert.throws(() => db.t.t.insert({ name: "Rex" }), ConstraintError);
});

Deno.test("create with transform reaches any shape, and then does nothing", async () => {
  const names = ["a", "b", "c", "d"];
  const shape = fc.subarray(names, { minLength: 1 }).chain((chosen) =>
    fc.record({
      columns: fc.tuple(
        ...chosen.map((name) =>
          fc.tuple(fc.constant(name), fc.constantFrom("text", "integer", "FLOAT", "blob"))
        ),
      ),
      pk: fc.shuffledSubarray(chosen, { minLength: 1 }),
      notNull: fc.subarray(chosen),
      defaults: fc.dictionary(
        fc.constantFrom(...chosen),
        fc.constantFrom(1, "x", "abs(-1)", "(1 + 1)"),
      ),
      columnOrder: fc.shuffledSubarray(chosen, { minLength: chosen.length }),
      foreignKeys: fc.subarray(chosen.map((name) => [name, "other"])),
      strict: fc.boolean(),
    })
  );
  const facts = (table) => [
    table.columns.map(({ name, notNull }) => [name, notNull]),
    table.columnsDict,
    Object.entries(table.defaultValues).map(([name, value]) => // A rebuild quotes a number, but only a blob column would store that as something else.
    [name, table.columnsDict[name] === "blob" ? value : `${value}`]),
    table.pks,
    table.strict,
    table.foreignKeys.map(({ columns }) => columns).sort(),
  ];
  await fc.assert(
    fc.property(shape, shape, (first, second) => {
      using db = new Database();
      db.createTable("other", {}, { pk: "id" });
      db.createTable("t", first.columns, first);
      const create = () => db.createTable("t", second.columns, { ...second, transform: true });
      assert.deepEqual(facts(create()), facts(db.createTable("fresh", second.columns, second)));
      const reached = version(db);
      create();
      assert.equal(version(db), reached);
    }),
    { seed: 4, numRuns: 100 },
  );
});
