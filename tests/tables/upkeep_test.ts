import assert from "node:assert/strict";
import { NEEDS_UNIX } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

const words = (line) => line.split(" ");
const mode = (dir, file) => dir.arrays(file, "pragma journal_mode")[0][0];
const counts = (dir) => Object.fromEntries(dir.arrays("a.db", "select * from _counts"));

test("create-database writes a real database, and spares one that exists", (dir) => {
  dir.ok(words("create-database a.db"));
  assert.match(dir.read("a.db"), /^SQLite format 3/);
  dir.setup("a.db", "create table t (a); insert into t values (1)");
  dir.ok(words("create-database a.db --enable-wal"));
  assert.equal(mode(dir, "a.db"), "wal");
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [[1]]);
  dir.fails(
    ["create-database", dir.write("notes.txt", "not a database, ".repeat(9))],
    /not a data/,
  );
});

test("enable-wal and disable-wal take several files", (dir) => {
  const files = ["a.db", "b.db"].map((file) => dir.setup(file, "create table t (a)"));
  dir.ok(["enable-wal", ...files]);
  assert.deepEqual(files.map((file) => mode(dir, file)), ["wal", "wal"]);
  dir.ok(["disable-wal", ...files]);
  assert.deepEqual(files.map((file) => mode(dir, file)), ["delete", "delete"]);
  dir.fails(words("enable-wal missing.db"), /does not exist/, { code: 2 });
});

test("vacuum shrinks the file, and keeps rowids and the schema", (dir) => {
  dir.setup(
    "a.db",
    "create table t (a); insert into t values (zeroblob(1e6)), ('kept'); delete from t where rowid = 1",
  );
  dir.ok(words("vacuum a.db"));
  assert.ok(Deno.statSync(dir.path("a.db")).size < 50_000);
  assert.deepEqual(dir.arrays("a.db", "select rowid, a from t"), [[2, "kept"]]);
  assert.deepEqual(dir.arrays("a.db", "select name from sqlite_master"), [["t"]]);
});

test("analyze takes tables and indexes", (dir) => {
  dir.setup(
    "a.db",
    `create table main (a); create index i on main (a); insert into main values (1);
     create table u (a); create index j on u (a); insert into u values (1)`,
  );
  const analysed = () => dir.arrays("a.db", "select idx from sqlite_stat1 order by 1").flat();
  dir.ok(words("analyze a.db main"));
  assert.deepEqual(analysed(), ["i"]);
  dir.fails(words("analyze a.db j nothing"), /"nothing" does not exist/);
  assert.deepEqual(analysed(), ["i"]);
  dir.ok(words("analyze a.db"));
  assert.deepEqual(analysed(), ["i", "j"]);
});

test("counts follow every kind of write, and can be reset", (dir) => {
  dir.setup(
    "a.db",
    `create table "it's" (id integer primary key autoincrement); insert into "it's" values (1);
     create table u (a); create virtual table f using fts5(a)`,
  );
  dir.fails(words("enable-counts a.db u nothing"), /"nothing" does not exist/);
  dir.ok(words("enable-counts a.db"));
  dir.ok(words("enable-counts a.db U"));
  assert.deepEqual(counts(dir), { "it's": 1, u: 0 });
  dir.setup(
    "a.db",
    `pragma recursive_triggers = on; insert into "it's" values (2), (3);
     insert or ignore into "it's" values (3), (4); insert or replace into "it's" values (4), (5);
     insert or abort into "it's" values (6); delete from "it's" where id = 1`,
  );
  assert.deepEqual(counts(dir), { "it's": 5, u: 0 });
  dir.setup("a.db", "update _counts set count = 99; insert into _counts values ('gone', 1)");
  dir.ok(words("reset-counts a.db"));
  assert.deepEqual(counts(dir), { "it's": 5, u: 0 });
  dir.ok(words("drop-table a.db u"));
  assert.deepEqual(counts(dir), { "it's": 5 });
});

for (const version of ["", " --fts4"]) {
  test(`rename-table is followed by keys, views, counts and the index${version}`, (dir) => {
    dir.setup(
      "a.db",
      `create table t (id integer primary key, body); insert into t values (5, 'red fox');
       create table child (t_id references t); create view v as select body from t`,
    );
    dir.ok(words(`enable-fts a.db t body --create-triggers${version}`));
    dir.ok(words("enable-counts a.db t"));
    dir.ok(words("rename-table a.db t notes"));
    dir.ok(words("rename-table a.db notes Notes"));
    dir.setup("a.db", "insert into notes values (6, 'grey fox')");
    assert.deepEqual(dir.json(words("search a.db Notes fox -c id -o id")), [{ id: 5 }, { id: 6 }]);
    assert.deepEqual(counts(dir), { Notes: 2 });
    assert.equal(dir.rows("a.db", "select * from v").length, 2);
    assert.equal(dir.rows("a.db", "pragma foreign_key_list(child)")[0].table, "Notes");
  });
}

test("rename-table and duplicate can ignore a missing table", (dir) => {
  dir.setup("a.db", "create table t (id integer primary key, n text); create table u (a)");
  dir.setup("a.db", "insert into t values (4, '007')");
  for (const command of ["rename-table", "duplicate"]) {
    dir.fails(
      words(`${command} a.db nothing x`),
      /Table "nothing" (does not exist|could not be renamed)/,
    );
    dir.ok(words(`${command} a.db nothing x --ignore`));
    dir.fails(words(`${command} a.db t u`), /Table "u" already exists/);
  }
  dir.fails(words("duplicate a.db t u --ignore"), /Table "u" already exists/);
  dir.ok(words("duplicate a.db t copy"));
  assert.deepEqual(dir.rows("a.db", "select * from copy"), [{ id: 4, n: "007" }]);
});

test("disable-wal says so when the file is write-protected", (dir) => {
  dir.setup("locked.db", "pragma journal_mode = wal; create table t (a)");
  Deno.chmodSync(dir.path("locked.db"), 0o444);
  dir.fails(["disable-wal", "locked.db"], /read-only, so it stays in WAL mode/);
}, NEEDS_UNIX);
