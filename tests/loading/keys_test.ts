import assert from "node:assert/strict";
import * as fc from "fast-check";
import { insertRows } from "../../src/tables/insert/insert.ts";
import { PrimaryKeyError } from "../../src/tables/errors.ts";
import { loadFile } from "../../src/loading/load-file.ts";
import { importCsvs } from "../../src/loading/csvs/import.ts";
import { database, lines, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

/** Returns the notes. */
async function load(dir, db, text, options) {
  const notes = [];
  const path = dir.path(dir.write(text[0] === "[" ? "d.json" : "d.csv", text));
  await loadFile(db, "t", path, { ...options, note: (note) => notes.push(note) });
  return notes.join("\n");
}

test("a blank key never takes another row's", async (dir) => {
  using db = database("");
  for (const mode of [{ replace: true }, { ignore: true }]) {
    const refused = (text, pattern, pk = "id") =>
      assert.rejects(load(dir, db, text, { ...mode, pk }), pattern);
    await refused("id,v\n1,a\n,b\n2,c\n", /line 3: the key "id" is blank/);
    await refused("id,v\n,a\n5,b\n", /line 2: the key "id" is blank/);
    await refused('[{"id":1},{"v":"b"},{"id":2}]', /"id" is 2, the number that an earlier row/);
    await refused("id,v\nx,a\n,b\n,c\n", /line 4: "id" is blank, as it is at .*line 3/);
    await refused("id,k,v\nx,y,a\n,,b\nx,,c\n,,d\n", /line 5: "id", "k" is blank/, ["id", "k"]);
  }
  await assert.rejects(load(dir, db, "id,v\n1,a\n,b\n2,c\n", { pk: "id" }), /UNIQUE.*\n.*line 3/);
  assert.match(await load(dir, db, "id,v\n5,a\n,b\n", { pk: "id" }), /1 row with no "id".*line 3/);
  assert.equal(await load(dir, db, "id,v\n,c\n,d\n", { replace: true }), "");
  assert.deepEqual(lines(db, "select * from t"), ["5,'a'", "6,'b'", "7,'c'", "8,'d'"]);
});

Deno.test("rows with and without keys are all kept, or all refused", () => {
  const keys = fc.uniqueArray(fc.integer({ min: -8, max: 12 }), { minLength: 1 });
  fc.assert(
    fc.property(keys, fc.constantFrom("replace", "ignore"), (ids, mode) => {
      using db = database("create table t (id integer primary key, v)");
      try {
        insertRows(db, "t", ids.map((v) => ({ id: v < 0 ? null : v, v })), { [mode]: true });
        assert.equal(db.value("select count(*) from t"), ids.length);
      } catch (error) {
        if (!(error instanceof PrimaryKeyError)) throw error;
        assert.equal(db.value("select count(*) from t"), 0);
        const plain = () => insertRows(db, "t", ids.map((v) => ({ id: v < 0 ? null : v })));
        assert.throws(plain, /UNIQUE/);
      }
    }),
    { seed: 1 },
  );
});

test("a key that identifies no row is reported", async (dir) => {
  using db = database("");
  const notes = await load(dir, db, "code,v\n5,a\n", { pk: "cod" });
  assert.match(notes, /no column "cod" for the primary key.*Did you mean "code"/);
  assert.match(await load(dir, db, '[{"v":"b"}]', { pk: "cod" }), /no column "cod"/);
  const other = await load(dir, db, "code,v\n5,a\n", { pk: "code", replace: true });
  assert.match(other, /"code" is not the primary key of the existing table/);
});

test("null keys in a text column are all kept, and reported", async (dir) => {
  using db = database("");
  const notes = await load(dir, db, '[{"id":"x"},{"id":null},{"v":3}]', {
    pk: "id",
    replace: true,
  });
  assert.match(notes, /2 rows with no "id"/);
  assert.equal(db.value("select count(*) from t"), 3);
});

test("transform and rows find a column by its spelling in the file", (dir) => {
  dir.setup("a.db", `create table t (code text, " v" text); insert into t values ('1', '2')`);
  dir.ok([
    "transform",
    "a.db",
    "t",
    "--pk",
    "code ",
    "--type",
    "code ",
    "integer",
    "--not-null",
    "v",
  ]);
  assert.deepEqual(dir.json(["rows", "a.db", "t", "-c", "code ", "-c", "v"]), [{
    code: 1,
    " v": "2",
  }]);
  assert.deepEqual(dir.arrays("a.db", "select name from pragma_table_info('t') where pk"), [[
    "code",
  ]]);
});

test("the advice for an upsert with no unique key works", (dir) => {
  dir.setup("a.db", "create table t (id, v); insert into t values (1, 1)");
  const upsert = ["upsert", "a.db", "t", dir.write("d.json", { id: 1, v: 2 }), "--pk", "id"];
  dir.ok(/strata (.*)/.exec(dir.fails(upsert, /ON CONFLICT/).stderr)[1].split(" "));
  dir.ok(upsert);
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [[1, 2]]);
});

test("options know a column by its spelling in the file", async (dir) => {
  using db = database("");
  const options = { pk: "code ", notNull: [" v"], columns: { "code ": "text", "": "float" } };
  for (let run = 0; run < 2; run++) {
    assert.equal(await load(dir, db, ",code , v\n1,5,a\n", { ...options, replace: true }), "");
  }
  assert.equal(
    sqlOf(db, "t"),
    'CREATE TABLE "t" ( "column_1" REAL, "code" TEXT PRIMARY KEY, "v" TEXT NOT NULL )',
  );
  assert.deepEqual(lines(db, "select * from t"), ["1.0,'5','a'"]);
});

test("a table that has the file's own spellings takes the file", async (dir) => {
  using db = database(`create table t ("" integer, "code " integer primary key, " v" text)`);
  await load(dir, db, ",code , v\n0,5,a\n1,6,b\n", { alter: true });
  await load(dir, db, "code , v\n5,c\n", { pk: "code ", upsert: true });
  await load(dir, db, '[{"code": 6, "v": "d"}]', { pk: "code", upsert: true });
  const path = dir.path(dir.write("t.csv", ",code , v\n2,7,e\n"));
  await importCsvs(db, [path], { pk: ["code "], indexes: [[" v"]] });
  assert.deepEqual(lines(db, "select * from t"), ["0,5,'c'", "1,6,'d'", "2,7,'e'"]);
});

test("a long row goes into an existing table, and its extra cells are reported", async (dir) => {
  using db = database("create table t (a integer, b integer)");
  const text = "a,b\n1,2\n3,4,5\n";
  assert.match(await load(dir, db, text), /left out, from line 3. --alter keeps them/);
  assert.deepEqual(lines(db, "select * from t"), ["1,2", "3,4"]);
  await load(dir, db, text, { alter: true, truncate: true });
  assert.deepEqual(db.column("select _rest from t"), [null, '["5"]']);
});
