import assert from "node:assert/strict";
import { enableFts } from "../../src/tables/fts/fts.ts";
import { columnNames, foreignKeysOf } from "../../src/tables/introspect.ts";
import { transform } from "../../src/tables/transform/transform.ts";
import { database, lines, refuses, snapshot, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

test("the command applies all of its options at once", (dir) => {
  dir.setup(
    "a.db",
    `create table p (id integer primary key);
     create table t (a text not null, b text default 'x', c, d integer references p, e text);
     insert into t values ('1', 'b', 'c', 4, '')`,
  );
  const words = "--rename a n --type a integer --type e float --drop c -o b --not-null b " +
    "--not-null-false a --default-none b --default d 5 --pk id --drop-foreign-key d " +
    "--add-foreign-key e p id";
  const result = dir.run(["transform", "a.db", "t", ...words.split(" ")]);
  assert.deepEqual([result.code, result.stdout, result.stderr], [0, "", ""]);
  assert.deepEqual(dir.arrays("a.db", "select sql from sqlite_master where name = 't'"), [[
    `CREATE TABLE "t" (
   "id" INTEGER PRIMARY KEY,
   "b" TEXT NOT NULL,
   "n" INTEGER,
   "d" INTEGER DEFAULT '5',
   "e" FLOAT REFERENCES "p"("id")
)`,
  ]]);
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [[1, "b", 1, 4, null]]);
  dir.ok(["transform", "a.db", "t", "--pk-none", "--strict"]);
  using db = dir.open("a.db");
  assert.match(sqlOf(db, "t"), /"id" INTEGER, .* "e" REAL .* STRICT$/);
});

test("--sql prints the statements and changes nothing", (dir) => {
  dir.setup("a.db", "create table t (a text, b text); insert into t values ('x', 'y')");
  const printed = dir.ok(["transform", "a.db", "t", "--drop", "b", "--sql"]);
  assert.equal(
    printed.replace(/_new_[0-9a-f]{12}/g, "_new"),
    `CREATE TABLE "t_new" (
   "a" TEXT
);
INSERT INTO "t_new" ("rowid", "a")
   SELECT "rowid", "a" FROM "t";
DROP TABLE "t";
PRAGMA legacy_alter_table=ON;
ALTER TABLE "t_new" RENAME TO "t";
PRAGMA legacy_alter_table=OFF;
`,
  );
  assert.deepEqual(dir.rows("a.db", "select * from t"), [{ a: "x", b: "y" }]);
});

test("mistakes get a clear error", (dir) => {
  dir.setup("a.db", "create table t (name, b); create view v as select 1");
  dir.fails(
    ["transform", "a.db", "t", "--not-null", "nmae"],
    /no column "nmae". Did you mean "name"/,
  );
  dir.fails(["transform", "a.db", "v"], /"v" is a view/);
  dir.fails(["transform", "a.db", "t", "--rename", "b", "NAME"], /two columns named "NAME"/);
  dir.fails(["transform", "a.db", "t", "--type", "b", "date"], /not one of/, { code: 2 });
  dir.fails(["transform", "a.db", "t", "--pk", "b", "--pk-none"], /together/, { code: 2 });
});

Deno.test("rowids are kept, even behind a column named rowid", () => {
  using db = database(`create table t (rowid text, a); insert into t (oid, rowid) values (7, 'x')`);
  transform(db, "t", { drop: ["a"] });
  assert.deepEqual(lines(db, "select oid, rowid from t"), ["7,'x'"]);
  transform(db, "t", { pk: "id" });
  assert.deepEqual(lines(db, "select * from t"), ["7,'x'"]);
  transform(db, "t", { pk: "rowid", drop: ["id"] });
  assert.deepEqual(lines(db, "select oid, * from t"), ["7,'x'"]);
});

Deno.test("AUTOINCREMENT and its counter are kept", () => {
  using db = database(`create table t (id integer primary key autoincrement, a);
    insert into t values (1, 1), (50, 2); delete from t where id = 50`);
  transform(db, "t", { rename: { id: "n", a: "b" } });
  db.exec("insert into t (b) values (3)");
  assert.deepEqual(lines(db, "select n from t"), ["1", "51"]);
  assert.deepEqual(lines(db, "select * from sqlite_sequence"), ["'t',51"]);
  refuses(db, () => transform(db, "t", { types: { n: "text" } }), /AUTOINCREMENT/);
});

Deno.test("types, constraints, defaults, generated columns and comments are kept, and renamed", () => {
  using db = database(`create table t (
    a varchar(20) collate nocase not null on conflict fail check (t.a <> 'a'), -- the name
    at timestamp default current_timestamp,
    /* when */ b default (strftime('%Y', 'now')),
    c decimal(10, 2) default -1.5 unique,
    g as (a || 'x') stored, h int generated always as (length(g)),
    constraint "in order" check (c < h), unique (a, c desc), primary key (a, at)
  ) without rowid; insert into t (a, at) values ('z', 1)`);
  transform(db, "t", { rename: { a: "c", c: "a" }, columnOrder: ["b"] });
  assert.equal(
    sqlOf(db, "t"),
    `CREATE TABLE "t" ( /* when */ "b" DEFAULT (strftime('%Y', 'now')), ` +
      `"c" varchar(20) COLLATE nocase NOT NULL ON CONFLICT FAIL CHECK ("c" <> 'a'), -- the name ` +
      `"at" timestamp DEFAULT current_timestamp, "a" decimal(10, 2) UNIQUE DEFAULT '-1.5', ` +
      `"g" AS ("c" || 'x') STORED, "h" INTEGER GENERATED ALWAYS AS (length(g)), ` +
      `CONSTRAINT "in order" CHECK ("a" < h), UNIQUE ("c", "a" DESC), PRIMARY KEY ("c", "at") ` +
      ") WITHOUT ROWID",
  );
  assert.deepEqual(lines(db, "select c, a, g, h from t"), ["'z',-1.5,'zx',2"]);
});

Deno.test("STRICT is kept, set and removed without altering a value", () => {
  using db = database(`create table t (id bigint primary key, a, b numeric, c varchar(3), d float);
    insert into t (rowid, id, a, b, c, d) values (5, 9, '007', 1.5, 'x', 2)`);
  const row = ["5,9,'007',1.5,'x',2.0"];
  for (const options of [{ strict: true }, { notNull: new Set(["c"]) }]) {
    transform(db, "t", options);
    assert.match(sqlOf(db, "t"), /"id" INT PRIMARY KEY, "a" ANY, "b" ANY, "c" TEXT.* STRICT$/);
    assert.deepEqual(lines(db, "select rowid, * from t"), row);
  }
  refuses(db, () => transform(db, "t", { types: { c: "integer" } }), /cannot store TEXT.* t\.c/);
  transform(db, "t", { strict: false });
  assert.match(sqlOf(db, "t"), /"a", "b" ANY/);
  assert.deepEqual(lines(db, "select rowid, * from t"), row);
});

const FAMILY = `pragma foreign_keys = on;
  create table g (id integer primary key);
  create table p (id integer primary key, up references p (id) on delete cascade, x,
    g_id references g on update set null deferrable initially deferred);
  create table c (a references p (id) on delete cascade, b references p on delete set null);
  insert into g values (1); insert into p values (1, null, 0, 1), (2, 1, 0, 1);
  insert into c values (1, 2)`;

Deno.test("foreign keys hold both ways and no action fires, also in the caller's transaction", () => {
  for (const nested of [false, true]) {
    using db = database(FAMILY);
    const work = () => transform(db, "p", { rename: { id: "n" }, drop: ["x"] });
    nested ? db.transaction(work) : work();
    assert.deepEqual(lines(db, "select * from c"), ["1,2"]);
    assert.deepEqual(lines(db, "select * from p"), ["1,null,1", "2,1,1"]);
    assert.match(sqlOf(db, "p"), /"p"\("n"\) ON DELETE CASCADE.*SET NULL DEFERRABLE INITIALLY DEF/);
    assert.deepEqual(foreignKeysOf(db, "c").map((key) => key.otherColumns), [["n"], ["n"]]);
    db.exec("delete from p where n = 1");
    assert.deepEqual(lines(db, "select (select count(*) from c), count(*) from p"), ["0,0"]);
  }
});

Deno.test("the caller's transaction can undo a transform, and outlives one that fails", () => {
  using db = database(FAMILY);
  const before = snapshot(db);
  {
    using _work = db.begin();
    transform(db, "p", { drop: ["x"] });
    assert.throws(() => transform(db, "p", { notNull: ["up"] }), /NOT NULL .*: p\.up/);
    assert.deepEqual(columnNames(db, "p"), ["id", "up", "g_id"]);
  }
  assert.deepEqual(snapshot(db), before);
  assert.equal(db.value("pragma foreign_keys"), 1);
});

Deno.test("a key that others refer to cannot go, nor can rows lose their match", () => {
  using db = database(`create table p (id integer primary key, code text unique, x);
    create table c (a references p, code text references p (code));
    insert into p values (1, '007', 5); insert into c values (1, '007')`);
  for (const options of [{ drop: ["id"] }, { pk: null }, { pk: "x" }, { drop: ["code"] }]) {
    refuses(db, () => transform(db, "p", options), /foreign key "c".* would lose the key/);
  }
  refuses(db, () => transform(db, "c", { types: { code: "integer" } }), /1 row with no match/);
});

Deno.test("foreign keys are added, dropped and replaced", () => {
  using db = database(
    `create table ps (id integer primary key); create table q (a, b, primary key (a, b));
    create table t (p_id, a, b, z references ps deferrable, foreign key (a, b) references q)`,
  );
  const keys = () => foreignKeysOf(db, "t").map((key) => `${key.columns}>${key.otherTable}`).sort();
  transform(db, "t", { addForeignKeys: ["p_id"] });
  assert.deepEqual(keys(), ["a,b>q", "p_id>ps", "z>ps"]);
  transform(db, "t", { dropForeignKeys: ["b"] });
  assert.deepEqual(keys(), ["p_id>ps", "z>ps"]);
  transform(db, "t", { foreignKeys: [["z", "ps"], [["a", "b"], "q"]] });
  assert.deepEqual(keys(), ["a,b>q", "z>ps"]);
  assert.match(sqlOf(db, "t"), /DEFERRABLE/);
  const notes = [];
  transform(db, "t", { dropForeignKeys: [["a"]], note: (line) => notes.push(line) });
  assert.deepEqual([notes, keys()], [['"t" has no foreign key on "a" to drop.'], [
    "a,b>q",
    "z>ps",
  ]]);
  transform(db, "t", { drop: ["a"], rename: { b: "c" }, addForeignKeys: [["c", "ps"]] });
  assert.deepEqual(keys(), ["c>ps", "z>ps"]);
});

Deno.test("indexes, triggers, views and statistics are kept, and follow a swap", () => {
  using db = database(`create table t (a, b, x); create table log (a); create table other (a);
    insert into t values (1, 2, 0);
    create unique index i on t (lower(a) desc, b collate nocase) where a > 0; analyze;
    create trigger own after update of a on t begin insert into log (a) values (new.a); end;
    create temp trigger brief after insert on t begin insert into log values (-new.a); end;
    create trigger far after insert on other begin update t set a = new.a; end;
    create view v as select a as first, b from t`);
  transform(db, "t", { rename: { a: "b", b: "a" }, drop: ["x"] });
  assert.match(sqlOf(db, "i"), /\(lower\("b"\) desc, "a" collate nocase\) where "b" > 0/);
  assert.deepEqual(lines(db, "select * from log"), []);
  db.exec("insert into other values (7); insert into t (b, a) values (3, 4)");
  assert.deepEqual(lines(db, "select * from log"), ["7", "-3"]);
  assert.deepEqual(lines(db, "select first, a from v"), ["7,2", "3,4"]);
  assert.deepEqual(lines(db, "select idx from sqlite_stat1 where idx not null"), ["'i'"]);
});

Deno.test("a rename follows through views of views, and their triggers", () => {
  using db = database(`create table t (a, b); insert into t values (1, 2);
    create view v1 as select * from t; create view v2 as select a, b from v1;
    create view v3 as select a * 10 + b as n from v2;
    create trigger put instead of insert on v2 begin insert into t (a, b) values (new.a, new.b); end`);
  transform(db, "t", { rename: { a: "b", b: "a" } });
  db.exec("insert into v2 (b, a) values (3, 4)");
  assert.deepEqual(lines(db, "select n from v3"), ["12", "34"]);
  assert.deepEqual(columnNames(db, "v2"), ["b", "a"]);
  assert.equal(db.value("select count(*) from sqlite_master"), 5);
});

Deno.test("a new name is refused where it would be taken for another table's column", () => {
  for (
    const select of [
      "select (select count(*) from u where u.k = a) from t",
      "select (select count(*) from t where t.b = k) from u",
    ]
  ) {
    using db = database(`create table t (a, b); create table u (k); create view v as ${select}`);
    refuses(
      db,
      () => transform(db, "t", { rename: { a: "k" } }),
      /view "v", "k" would be mistaken/,
    );
  }
});

Deno.test("a view that was broken already is no obstacle, and stays as it was", () => {
  using db = database(`create table t (a, b); create view stale as select * from gone;
    create trigger late after insert on t begin insert into gone values (1); end`);
  transform(db, "t", { rename: { a: "c" }, drop: ["b"] });
  assert.deepEqual(columnNames(db, "t"), ["c"]);
  assert.equal(sqlOf(db, "stale"), "CREATE VIEW stale as select * from gone");
  assert.match(sqlOf(db, "late"), /gone/);
});

Deno.test("full-text indexes and their triggers follow renames and new rowids", () => {
  for (const ftsVersion of ["FTS5", "FTS4"]) {
    using db = database(`create table t (title, body, n integer, x);
      insert into t (rowid, title, body, n) values (3, 'red fox', 'runs', 30), (8, 'owl', 'red', 80)`);
    enableFts(db, "t", ["title", "body"], { ftsVersion, createTriggers: true, tokenize: "porter" });
    db.exec("create view found as select title as hit from t_fts where t_fts match 'run'");
    const find = (query) => db.column("select rowid from t_fts where t_fts match ?", [query]);
    transform(db, "t", { rename: { title: "body", body: "text" }, drop: ["x"] });
    assert.deepEqual([find("body:red"), find("text:red")], [[3], [8]]);
    assert.deepEqual(lines(db, "select hit from found"), ["'red fox'"]);
    db.exec("update t set text = 'hoots' where n = 80");
    assert.deepEqual([find("red"), find("hoot")], [[3], [8]]);
    transform(db, "t", { pk: "n" });
    assert.deepEqual([find("red"), find("hoot")], [[30], [80]]);
    db.exec("insert into t_fts (t_fts) values ('integrity-check')");
    refuses(db, () => transform(db, "t", { drop: ["text"] }), /full-text index "t_fts"/);
    refuses(db, () => transform(db, "t", { pk: null, rename: { n: "rowid" } }), /hide the rowid/);
    refuses(db, () => transform(db, "t_fts", {}), /virtual table/);
  }
});

Deno.test("a full-text index keeps its settings, its content_rowid and a view as its content", () => {
  using db = database(`create table t (id integer primary key, a); insert into t values (4, 'x');
    create view v as select id, a from t;
    create virtual table f using fts5(a, content=v, content_rowid=id);
    insert into f (f) values ('rebuild'); insert into f (f, rank) values ('rank', 'bm25(2.0)')`);
  transform(db, "t", { rename: { id: "n", a: "b" } });
  assert.deepEqual(lines(db, "select rowid, b from f('x')"), ["4,'x'"]);
  assert.equal(db.value("select v from f_config where k = 'rank'"), "bm25(2.0)");
});

Deno.test("a column that something needs is not dropped", () => {
  for (
    const [script, pattern] of [
      ["create table t (a, b check (b > a))", /the constraint CHECK \(b > a\)/],
      ["create table t (a, b, g as (a + 1))", /generated column "g"/],
      ["create table t (a, b, unique (a, b))", /UNIQUE constraint/],
      ["create table t (a, b, primary key (a, b))", /PRIMARY KEY constraint/],
      ["create table t (a)", /no column left/],
      ["create table t (a, b); create index i on t (b) where a", /the index "i"/],
      ['create table t (a, b); create view v as select "a" from t', /the view "v"/],
      [
        "create table t (a, b); create view v as select * from t; create view w as select a from v",
        /view w/,
      ],
      [
        "create table t (a, b); create trigger g after update of a on t begin select 1; end",
        /trigger "g"/,
      ],
      [
        "create table t (a, b); create table u (a); create view v as select * from t natural join u",
        /NATURAL/,
      ],
    ]
  ) {
    using db = database(script);
    refuses(db, () => transform(db, "t", { drop: ["a"] }), pattern);
  }
});

Deno.test("a column is dropped from under `select *`, and beside a namesake", () => {
  using db = database(`create table t (a unique check (a > 0), b); create table u (a);
    insert into t values (1, 2); insert into u values (3);
    create view v as select t.*, u.a as other from t, u`);
  transform(db, "t", { drop: ["a"], rename: { b: "a" } });
  assert.deepEqual(db.all("select * from v"), [{ a: 2, other: 3 }]);
});

Deno.test("columns do not move under something that takes them by position", () => {
  for (
    const user of [
      "create trigger g after insert on u begin insert into t values (1, 2); end",
      "create trigger g after delete on t begin insert into u select * from t; end",
      "create view g (x, y) as select * from t",
      "create virtual table g using fts4(content=t)",
      "create view g as select * from u union select * from t",
    ]
  ) {
    using db = database(`create table t (a, b); create table u (a, b); ${user}`);
    refuses(db, () => transform(db, "t", { columnOrder: ["b"] }), /"g" takes them by position/);
    transform(db, "t", { notNull: ["a"] });
  }
});

Deno.test("a change of type alters no value beyond its type", () => {
  const retype = (from, to, values, options = {}) => {
    using db = database(`create table t (a ${from}); insert into t values ${values}`);
    transform(db, "t", { types: { a: to }, ...options });
    return lines(db, "select a from t").join(" ");
  };
  assert.equal(
    retype("text", "integer", "('3'), (''), (' '), ('x'), ('1.5')"),
    "3 null ' ' 'x' 1.5",
  );
  assert.equal(retype("text collate rtrim", "real", "('2.5'), (''), (' ')"), "2.5 null ' '");
  assert.equal(retype("text", "integer", "('9007199254740993')"), "9007199254740993");
  assert.equal(retype("real", "text", "(0.1 + 0.2), (0.5)"), "'0.30000000000000004' '0.5'");
  assert.equal(retype("real", "text", "(1e20)", { exactFloats: true }), "'1e+20'");
  assert.equal(retype("text", "real", "('1'), (''), ('x')", { exactFloats: true }), "1.0 null 'x'");
  for (
    const [from, to, value] of [
      ["text", "integer", "('12345678901234567890')"],
      ["text", "real", "('007'), ('9007199254740993')"],
      ["text", "integer", "('9007199254740993.0')"],
      ["integer", "real", "(9007199254740993)"],
      ["", "real", "('1e999')"],
    ]
  ) assert.throws(() => retype(from, to, value, { note() {} }), /cannot hold exactly/);
  const notes = [];
  retype("text", "integer", "('1'), ('007'), ('008')", { note: (line) => notes.push(line) });
  assert.deepEqual(notes, ['In "a", text such as "007" becomes the number 7.']);
});

Deno.test("no row is lost to a new key or to ON CONFLICT, and no id is made up", () => {
  using db = database(`create table t (a text unique on conflict replace, b, n integer, s integer);
    insert into t values ('1', 1, 1, 1), ('01', 1, null, 'x')`);
  refuses(db, () => transform(db, "t", { types: { a: "integer" } }), /UNIQUE .*: t\.a/);
  refuses(db, () => transform(db, "t", { pk: "b" }), /UNIQUE .*: t\.b/);
  refuses(db, () => transform(db, "t", { pk: "n" }), /because it holds NULL/);
  refuses(db, () => transform(db, "t", { pk: "s" }), /because it holds 'x'/);
});

Deno.test("keepTable leaves the old table as it was, and all else with the new one", () => {
  using db = database(`${FAMILY}; create index i on p (x); create view v as select x from p`);
  transform(db, "p", { rename: { x: "y" }, keepTable: "old" });
  assert.deepEqual(columnNames(db, "old"), ["id", "up", "x", "g_id"]);
  assert.match(sqlOf(db, "i") + sqlOf(db, "v"), /on p \("y"\).*"y" from p/);
  assert.deepEqual(foreignKeysOf(db, "c").map((key) => key.otherTable), ["p", "p"]);
  refuses(db, () => transform(db, "p", { keepTable: "old" }), /"old" already exists/);
});

Deno.test("a rename alone copies no rows, once the table is in the usual layout", () => {
  using db = database(`create table t ("order" text, "a ""b""" text)`);
  transform(db, "t");
  const firstPage = () => db.value("select rootpage from sqlite_master");
  const before = firstPage();
  transform(db, "t", { rename: { order: "x-y" } });
  assert.deepEqual([firstPage(), columnNames(db, "t")], [before, ["x-y", 'a "b"']]);
});
