import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

const words = (line) => line.split(" ");
const schemaOf = (dir, name) =>
  dir.rows("a.db", "select sql from sqlite_master where name = ?", [name])[0]?.sql;

test("create-table writes the statement that sqlite-utils writes", (dir) => {
  dir.ok(words("create-table a.db o id integer --pk id"));
  const stdout = dir.ok(words(
    "create-table a.db t a text b INTEGER c float d real e blob f any " +
      "--pk a --pk B --not-null c --default b 3 --default a it's --fk b o id",
  ));
  assert.equal(stdout, "");
  assert.equal(
    schemaOf(dir, "t"),
    `CREATE TABLE "t" (
   "a" TEXT DEFAULT 'it''s',
   "b" INTEGER DEFAULT '3' REFERENCES "o"("id"),
   "c" FLOAT NOT NULL,
   "d" REAL,
   "e" BLOB,
   "f" ANY,
   PRIMARY KEY ("a", "b")
)`,
  );
  dir.ok(words("create-table a.db s x float --pk id --strict"));
  assert.equal(
    schemaOf(dir, "s"),
    'CREATE TABLE "s" (\n   "id" INTEGER PRIMARY KEY,\n   "x" REAL\n) STRICT',
  );
});

test("create-table makes unique and generated columns and compound keys with actions", (dir) => {
  dir.setup("a.db", "create table dept (campus, code, primary key (campus, code))");
  dir.ok([
    ...words("create-table a.db t id integer campus text code text x,y text up text len integer"),
    ...words("parent integer --pk id --unique x,y --unique campus,code --stored LEN"),
    ...words("--generated up upper(code) --generated len length(code)"),
    ...words("--fk campus,code dept campus,code --on-delete campus,code cascade"),
    ...words("--fk parent t id --on-delete parent set-null --on-update parent"),
    "SET DEFAULT",
  ]);
  assert.equal(
    schemaOf(dir, "t"),
    `CREATE TABLE "t" (
   "id" INTEGER PRIMARY KEY,
   "campus" TEXT,
   "code" TEXT,
   "x,y" TEXT UNIQUE,
   "up" TEXT GENERATED ALWAYS AS (upper(code)) VIRTUAL,
   "len" INTEGER GENERATED ALWAYS AS (length(code)) STORED,
   "parent" INTEGER REFERENCES "t"("id") ON UPDATE SET DEFAULT ON DELETE SET NULL,
   FOREIGN KEY ("campus", "code") REFERENCES "dept"("campus", "code") ON DELETE CASCADE,
   UNIQUE ("campus", "code")
)`,
  );
});

test("create-table names what is wrong, and leaves no file behind", (dir) => {
  const fails = (line, pattern, options) =>
    dir.fails(words(`create-table a.db t ${line}`), pattern, options);
  fails("id", /needs a name and a type/);
  fails("id number", /"number", the type of "id", is not one of/);
  fails("id text id text", /"id" is listed twice/);
  fails("name text --not-null nmae", /no column "nmae". Did you mean "name"/);
  fails("a text --fk a nowhere id", /Table "nowhere" does not exist/);
  fails("a text --on-delete a cascade", /needs --fk a/, { code: 2 });
  fails("a text --stored a", /needs --generated a/, { code: 2 });
  assert.equal(dir.exists("a.db"), false);
});

test("an existing table is an error, or is left, replaced or transformed", (dir) => {
  dir.setup("a.db", "create table t (id integer, old text); insert into t values (7, 'x')");
  const create = (option) => words(`create-table a.db T name text id integer --pk id ${option}`);
  dir.fails(create("--strict"), /Table "t" already exists. Use --replace/);
  dir.ok(create("--ignore"));
  dir.fails(create("--replace --generated name nope"), /no such column/);
  assert.deepEqual(dir.rows("a.db", "select * from t"), [{ id: 7, old: "x" }]);
  dir.ok(create("--transform"));
  assert.deepEqual(dir.arrays("a.db", "select rowid, * from t"), [[7, 7, null]]);
  dir.ok(create("--replace"));
  assert.deepEqual(dir.rows("a.db", "select * from t"), []);
});

test("add-column adds typed, required, generated and referring columns", (dir) => {
  dir.setup(
    "a.db",
    `create table t (a text); insert into t values ('x');
     create table o (code text primary key, n real unique); create table bare (x)`,
  );
  for (
    const line of [
      "b",
      "c FLOAT --not-null-default 1.5",
      "d --generated upper(a)",
      "e --fk o --on-delete cascade",
      "f --fk O --fk-col N",
      "g --fk bare",
      "A integer --ignore",
    ]
  ) dir.ok(words(`add-column a.db t ${line}`));
  assert.equal(
    schemaOf(dir, "t"),
    `CREATE TABLE "t" (
   "a" TEXT,
   "b" TEXT,
   "c" REAL NOT NULL DEFAULT '1.5',
   "d" TEXT GENERATED ALWAYS AS (upper(a)) VIRTUAL,
   "e" TEXT REFERENCES "o"("code") ON DELETE CASCADE,
   "f" REAL REFERENCES "o"("n"),
   "g" INTEGER REFERENCES "bare"("rowid")
)`,
  );
  assert.deepEqual(dir.arrays("a.db", "select c, d from t"), [[1.5, "X"]]);
  dir.fails(words("add-column a.db t B"), /duplicate column name: B/);
  dir.fails(words("add-column a.db tt z"), /Table "tt" does not exist. Did you mean "t"/);
  dir.fails(words("add-column a.db t z --fk o --fk-col nope"), /No such column: o.nope/);
  dir.fails(words("add-column a.db t z --on-delete cascade"), /Name the table/, { code: 2 });
  dir.fails(words("add-column a.db t z date"), /'date' is not one of/, { code: 2 });
});

test("create-index and drop-index", (dir) => {
  dir.setup("a.db", `create table t (a, b, "-c"); insert into t values (1, 1, 1), (1, 2, 2)`);
  dir.ok(words("create-index a.db t --analyze -- a -b"));
  assert.equal(schemaOf(dir, "idx_t_a_b"), 'CREATE INDEX "idx_t_a_b"\n    ON "t" ("a", "b" desc)');
  assert.deepEqual(dir.arrays("a.db", "select idx from sqlite_stat1"), [["idx_t_a_b"]]);
  dir.ok(words("create-index a.db t --unique --name c -- -c"));
  assert.equal(schemaOf(dir, "c"), 'CREATE UNIQUE INDEX "c"\n    ON "t" ("-c")');
  dir.fails(words("create-index a.db t a b"), /Index "idx_t_a_b" already exists/);
  dir.ok(words("create-index a.db t a b --ignore"));
  dir.fails(words("create-index a.db t a --unique"), /UNIQUE constraint failed/);
  dir.fails(words("create-index a.db t missing"), /no column "missing"/);
  dir.ok(words("drop-index a.db t C"));
  assert.equal(schemaOf(dir, "c"), undefined);
  dir.fails(
    words("drop-index a.db t idx_t_a"),
    /No index named idx_t_a on table "t". Did you mean "idx_t_a_b"/,
  );
  dir.ok(words("drop-index a.db other idx_t_a_b --ignore"));
  assert.ok(schemaOf(dir, "idx_t_a_b"));
});

test("create-view, drop-view and drop-table", (dir) => {
  dir.ok(["create-view", "a.db", "v", "select 1 as n"]);
  assert.equal(schemaOf(dir, "v"), 'CREATE VIEW "v" AS select 1 as n');
  dir.setup(
    "a.db",
    "create table t (n); create trigger w instead of insert on v begin select 1; end",
  );
  dir.fails(["create-view", "a.db", "v", "select 2"], /View "v" already exists. Use --replace/);
  dir.ok(["create-view", "a.db", "v", "select 2", "--ignore"]);
  dir.fails(["create-view", "a.db", "v", "selec", "--replace"], /syntax error/);
  dir.fails(["create-view", "a.db", "x", "select 1; drop table t"], /one statement/);
  assert.deepEqual(dir.rows("a.db", "select * from v"), [{ n: 1 }]);
  dir.ok(["create-view", "a.db", "v", "select 3 as n", "--replace"]);
  assert.deepEqual(dir.rows("a.db", "select * from v"), [{ n: 3 }]);
  assert.ok(schemaOf(dir, "w"), "the view's trigger is kept");
  dir.fails(["create-view", "a.db", "t", "select 1", "--replace"], /Table "t" already exists/);
  dir.fails(words("drop-table a.db v"), /"v" is a view/);
  dir.fails(words("drop-view a.db t"), /"t" is a table/);
  dir.ok(words("drop-table a.db v --ignore"));
  dir.ok(words("drop-view a.db V"));
  dir.ok(words("drop-table a.db t"));
  assert.deepEqual(dir.rows("a.db", "select * from sqlite_master"), []);
  dir.fails(words("drop-table a.db t"), /Table "t" does not exist/);
  dir.ok(words("drop-table new.db t --ignore"));
});
