import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import {
  Database,
  InputError,
  NoTableError,
  NoViewError,
  rowsFromFile,
  sql,
  SqliteError,
  Table,
  TransactionError,
  UsageError,
  View,
} from "../../src/mod.ts";
import { test as testInFolder } from "../helpers/workdir.ts";

function test(name, body) {
  testInFolder(name, async (dir) => {
    using db = new Database();
    await body(db, dir);
  });
}

const column = (db, query) => db.q(query).map((row) => Object.values(row)[0]);

test("a database is a file, is in memory, or is in memory under a name", (db, dir) => {
  {
    using file = new Database(pathToFileURL(dir.path("a b.db")));
    file.t.t.insert({ a: 1 });
    assert.deepEqual([db.memory, file.memory], [true, false]);
    assert.deepEqual(dir.rows("a b.db", "select * from t"), [{ a: 1 }], "no commit is needed");
    using reader = new Database(dir.path("a b.db"), { readonly: true });
    assert.throws(() => reader.t.t.insert({ a: 2 }), { code: "SQLITE_READONLY" });
  }
  using fresh = new Database(dir.path("a b.db"), { recreate: true, strict: true });
  assert.deepEqual(fresh.tableNames(), []);
  fresh.t.t.insert({ a: 1 });
  assert.equal(fresh.t.t.strict, true);
  using one = new Database(undefined, { memoryName: "shared" });
  using two = new Database(undefined, { memoryName: "shared" });
  one.t.t.insert({ a: 1 });
  assert.deepEqual([two.t.t.count, two.memory, two.memoryName], [1, true, "shared"]);
});

test("query starts at once, and holds no lock on a short result", (db) => {
  db.execute("create table t (a)");
  assert.throws(() => db.query("select nope"), SqliteError);
  assert.throws(() => db.query("insert into t values (1)"), UsageError);
  db.query("insert into t values (?), (?) returning a", [new Date(0), { b: true }]);
  assert.deepEqual(column(db, "select a from t"), ["1970-01-01T00:00:00.000Z", '{"b": true}']);
  assert.deepEqual(db.q("select 1 id, 2 id, 3 id_2"), [{ id: 1, id_3: 2, id_2: 3 }]);
  db.query("select * from t").next();
  assert.equal(db.execute("with x as (select 1) update t set a = 1"), 2);
  assert.equal(db.execute("create table u (a)"), 0);
  db.t.t.drop();
});

test("a long result streams, and is released when the loop ends early", (db) => {
  for (const length of [99, 100, 101, 250]) {
    db.t.t.insertAll(Array.from({ length }, (_, a) => ({ a })), { truncate: true });
    assert.equal(db.t.t.rows.toArray().length, length);
  }
  const endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n";
  assert.equal(db.query(endless).take(500).toArray().length, 500);
  const [first] = db.t.t.rows;
  assert.deepEqual(first, { a: 0 });
  db.t.t.rows.return();
  assert.equal(db.connection.openResults.size, 0);
  const unfinished = db.t.t.rows;
  unfinished.next();
  db.vacuum();
  db.t.t.drop();
  assert.deepEqual(unfinished.map(({ a }) => a).toArray(), [...Array(250).keys()].slice(1));
});

test("a template binds values, and filters by any number of ids", (db) => {
  const text = "'; drop table t; --";
  assert.deepEqual(db.q`select ${text} as a, ${undefined} as b`, [{ a: text, b: null }]);
  db.t.t.insertAll([{ id: 1 }, { id: 299_999 }, { id: 300_001 }]);
  const ids = Array.from({ length: 300_000 }, (_, i) => i);
  assert.equal(db.t.t.countWhere(sql`id in ${ids}`), 2);
  assert.equal(db.t.t.countWhere(sql`id in ${[]} or id in ${new Set([1])}`), 1);
  assert.throws(() => db.query(sql`select ${1}`, [2]), UsageError);
});

test("t, v and c list what exists, and print as SQL", (db) => {
  db.table('my "dogs"').insert({ "first name": "Rex" });
  db.createView("all", `select * from ${db.t['my "dogs"']}`);
  assert.equal(`${db.t['MY "DOGS"'].c["first name"]}`, '"my ""dogs"""."first name"');
  assert.deepEqual([Object.keys(db.t), Object.keys(db.v.all.c)], [['my "dogs"'], ["first name"]]);
  assert.deepEqual(["all" in db.t, "ALL" in db.v, "x" in db.v.all.c], [false, true, false]);
  assert.ok(db.tables[0] instanceof Table && db.views[0] instanceof View);
  assert.equal(Deno.inspect(db.v.all), "<View all (first name)>");
  assert.equal(Deno.inspect(db.v), "all");
  assert.equal(Deno.inspect(db.t.cats), "<Table cats (does not exist yet)>");
  assert.throws(() => db.table("all"), NoTableError);
  assert.throws(() => db.view("al"), { name: NoViewError.name, message: /Did you mean "all"/ });
  db.v.all.drop();
  assert.deepEqual(db.viewNames(), []);
});

test("atomic nests, waits for async work, and cannot be ended from inside", async (db) => {
  const add = (a) => db.t.t.insert({ a });
  db.atomic(() => {
    add(1);
    assert.throws(() => db.atomic(() => add(2) && db.commit()), TransactionError);
    add(3);
  });
  await assert.rejects(
    db.atomic(async () => {
      add(4);
      await Promise.resolve();
      throw new RangeError();
    }),
    RangeError,
  );
  assert.equal(await db.atomic(() => Promise.resolve(5).then(add)).then(({ a }) => a), 5);
  db.begin();
  db.atomic(() => add(6));
  assert.throws(() => db.begin(), TransactionError);
  assert.throws(() => db.vacuum(), TransactionError);
  assert.throws(() => db.enableWal(), TransactionError);
  db.rollback();
  db.commit();
  db.vacuum();
  assert.deepEqual(column(db, "select a from t"), [1, 3, 5]);
});

test("a commit that fails is rolled back", () => {
  using db = new Database(undefined, { foreignKeys: true });
  db.executeScript(
    "create table p (id primary key); create table c (p references p deferrable initially deferred)",
  );
  assert.throws(() => db.atomic(() => db.t.c.insert({ p: 1 })), /FOREIGN KEY/);
  assert.deepEqual([db.inTransaction, db.t.c.count], [false, 0]);
});

test("a tracer sees statements for the length of the work", (db) => {
  const seen = [];
  db.tracer((...call) => seen.push(call), () => db.q("select ?", [1]));
  db.q("select 2");
  assert.deepEqual(seen, [["select ?", [1]]]);
});

test("functions are registered once, replaced on request, and can be taken away", (db) => {
  db.registerFunction(function f() {
    return 1;
  });
  db.registerFunction(() => 2, { name: "F" });
  assert.deepEqual(column(db, "select f()"), [1]);
  db.registerFunction(() => 3, { name: "f", replace: true });
  db.registerAggregate({ start: () => 1, step: (p, n) => p * n }, { name: "product", arity: 1 });
  assert.deepEqual(column(db, "select product(column1) * f() from (values (2), (5))"), [30]);
  db.unregisterFunction("f");
  assert.throws(() => db.q("select f()"), /no such function/);
  assert.throws(() => db.registerFunction(() => 1), UsageError);
});

test("attached and temporary tables can be read", (db, dir) => {
  db.attach("other", dir.path(dir.setup("b.db", "create table t (a); insert into t values (7)")));
  db.executeScript("create table t (b); create temp table u as select 1 as c");
  const other = db.attached("other", "t");
  assert.deepEqual([...other.pksAndRowsWhere("a > ?", [1])], [[1, { rowid: 1, a: 7 }]]);
  assert.equal(db.execute(sql`delete from ${other} where ${other.c.a} = ${7}`), 1);
  assert.deepEqual([...db.attached("temp", "u").rows], [{ c: 1 }]);
});

test("a table describes itself", (db) => {
  db.executeScript(`
    create table dept (campus, code, primary key (code, campus)) without rowid;
    create table t (
      id integer primary key, size text default 'it''s' check (size in ('s', 'it''s', -1)),
      n int default -2 constraint positive check (n <> 0), at date default current_timestamp,
      a default (1 + 2), b default null, check (a < b),
      foreign key (a, b) references dept on delete cascade);
    create index i on t (n desc, lower(size)) where n;
    create trigger g after insert on T begin select 1; end;
    create virtual table "f using x" using fts4(a)`);
  const { t, dept } = db.t;
  assert.deepEqual([t.pks, dept.pks, t.useRowid, t.strict], [
    ["id"],
    ["code", "campus"],
    false,
    false,
  ]);
  assert.deepEqual(Object.values(t.columnsDict), "integer text integer numeric any any".split(" "));
  assert.deepEqual(t.defaultValues, {
    size: "it's",
    n: -2,
    at: "current_timestamp",
    a: "1 + 2",
    b: null,
  });
  assert.deepEqual(t.foreignKeys, [{
    table: "t",
    columns: ["a", "b"],
    otherTable: "dept",
    otherColumns: ["code", "campus"],
    onDelete: "CASCADE",
    onUpdate: "NO ACTION",
  }]);
  assert.deepEqual(t.columnChecks.size[0].options, ["s", "it's", -1]);
  assert.deepEqual(t.columnChecks.n, [{
    check: "n <> 0",
    name: "positive",
    column: "n",
    options: null,
  }]);
  assert.deepEqual(t.tableChecks.map(({ check }) => check), ["a < b"]);
  assert.deepEqual(t.indexes, [
    { seq: 0, name: "i", unique: false, origin: "c", partial: true, columns: ["n", null] },
  ]);
  assert.deepEqual(t.xindexes[0].columns.map(({ desc }) => desc), [true, false, false]);
  assert.deepEqual(Object.keys(t.triggersDict), ["g"]);
  assert.deepEqual([t.virtualTableUsing, db.t["f using x"].virtualTableUsing], [undefined, "FTS4"]);
  assert.deepEqual([db.tableNames({ fts4: true }), db.tableNames({ fts5: true })], [
    ["f using x"],
    [],
  ]);
});

test("a default is SQL only where it plainly is", (db) => {
  const defaults = {
    quoted: "'a'",
    call: "upper('b')",
    text: "Smith (jr)",
    sly: "'a' || 'b'",
    forcedText: { value: "null" },
    forcedSql: { sql: "1 + 1" },
    flag: true,
  };
  const columns = Object.keys(defaults).map((name) => [name, "blob"]);
  assert.deepEqual(Object.values(db.createTable("t", columns, { defaults }).insert({})), [
    "a",
    "B",
    "Smith (jr)",
    "'a' || 'b'",
    "null",
    2,
    1,
  ]);
});

test("count reads the counts table only when asked to", (db) => {
  db.t.t.insert({ a: 1 });
  assert.equal(db.t.t.enableCounts().hasCountsTriggers, true);
  db.execute("update _counts set count = 5");
  assert.deepEqual([db.t.t.count, db.t.t.countWhere(), db.cachedCounts(["T"])], [5, 1, { t: 5 }]);
  db.useCountsTable = false;
  assert.equal(db.t.t.count, 1);
});

test("files are read from a path or from bytes", async (db, dir) => {
  const bytes = new TextEncoder().encode("id,name\n1,Rex\n");
  const table = await db.importFile("t", bytes, { pk: "id" });
  await db.importFile("t", dir.path(dir.write("more.yaml", "- {id: 2, name: Bo}")));
  assert.deepEqual([...table.rows], [{ id: 1, name: "Rex" }, { id: 2, name: "Bo" }]);
  const rows = await rowsFromFile(dir.path(dir.write("a.json", [{ a: { b: 1 } }])));
  assert.deepEqual([...rows], [{ a: { b: 1 } }]);
  await assert.rejects(db.importFile("u", dir.path(dir.write("bad.json", "[{"))), InputError);
  assert.equal("u" in db.t, false);
});

test("reads and writes follow a change of schema, and its rollback", (db) => {
  db.t.t.insert({ a: 1 });
  db.begin();
  assert.deepEqual([db.t.t.get(1), ...db.t.t.rows], [{ a: 1 }, { a: 1 }]);
  assert.deepEqual(db.t.t.addColumn("b").update(1, { b: "x" }), { a: 1, b: "x" });
  assert.deepEqual([...db.t.t.rows], [{ a: 1, b: "x" }]);
  db.rollback();
  assert.deepEqual(db.t.t.addColumn("c").update(1, { c: "y" }), { a: 1, c: "y" });
});

test("one table's rows can be streamed into another, whose types then widen", (db) => {
  db.execute("create table source (a)");
  db.t.source.insertAll(Array.from({ length: 9000 }, (_, i) => ({ a: i === 5100 ? "007" : i })));
  db.t.copy.insertAll(db.t.source.rows);
  assert.deepEqual([db.t.copy.count, db.t.copy.get(5101)], [9000, { a: "007" }]);
});

test("the facade reaches every operation on keys, indexes and whole files", (db, dir) => {
  db.merge([dir.path(dir.setup("b.db", "create table owners (id integer primary key)"))]);
  const dogs = db.t.dogs;
  dogs.insert({ name: "Rex", owner_id: null, vet: null });
  dogs.addForeignKey("owner_id");
  db.addForeignKeys([["dogs", "vet", "owners"]]);
  db.indexForeignKeys();
  dogs.dropIndex("idx_dogs_vet").addMissingColumns([{ kg: 1.5 }]).analyze();
  assert.deepEqual(dogs.indexes.map(({ name }) => name), ["idx_dogs_owner_id"]);
  assert.equal(dogs.columnsDict.kg, "float");
  assert.match(dogs.transformSql({ drop: ["kg"] }).join("\n"), /DROP TABLE/);
  dogs.enableFts("name").insert({ name: "Bo" });
  assert.equal(dogs.populateFts().rebuildFts().optimize().detectFts(), "dogs_fts");
  assert.equal(db.q(dogs.searchSql(), { query: db.quoteFts("bo.") }).length, 1);
  assert.equal(dogs.disableFts().detectFts(), undefined);
  db.renameTable(dogs.duplicate("copy").name, "hounds");
  using restored = new Database();
  restored.executeScript([...db.iterdump()].join("\n"));
  assert.deepEqual([...restored.t.hounds.rows], [...dogs.rows]);
});
