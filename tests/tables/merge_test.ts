import assert from "node:assert/strict";
import { enableCounts } from "../../src/tables/counts.ts";
import { enableFts } from "../../src/tables/fts/fts.ts";
import { merge } from "../../src/tables/merge/merge.ts";
import { database, lines, refuses, snapshot, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

const PETS = "create table pets (id integer primary key, name text)";

/** Make a database of each script, and return their paths. */
function sources(dir, ...scripts) {
  return scripts.map((script, i) => dir.path(dir.setup(`${i}.db`, script)));
}

test("tables are copied, and namesakes are joined end to end", (dir) => {
  dir.setup("cats.db", `${PETS}; insert into pets values (1, 'Tom'); create table toys (name)`);
  dir.setup("dogs.db", `${PETS}; insert into pets values (1, 'Tom'), (2, 'Rex')`);
  const result = dir.run(["merge", "all.db", "cats.db", "dogs.db", "--source-column", "file"]);
  assert.deepEqual([result.code, result.stdout], [0, ""]);
  assert.equal(result.stderr, 'Note: "pets" of dogs.db: 1 row already there.\n');
  assert.deepEqual(dir.arrays("all.db", "select * from pets"), [[1, "Tom", "cats.db"], [
    2,
    "Rex",
    "dogs.db",
  ]]);
  dir.ok(["merge", "toys.db", "cats.db", "dogs.db", "--table", "TOYS"]);
  assert.deepEqual(dir.arrays("toys.db", "select name from sqlite_master"), [["toys"]]);
  dir.fails(["merge", "x.db", "cats.db", "--table", "toy"], /Did you mean "toys"/);
  dir.fails(["merge", "cats.db", "./cats.db"], /into itself/, { code: 2 });
});

test("a clash of keys is an error, unless an option settles it, and is always reported", (dir) => {
  dir.setup("a.db", `${PETS}; insert into pets values (1, 'Tom')`);
  dir.setup("b.db", `${PETS}; insert into pets values (1, 'TOM')`);
  dir.fails(["merge", "out.db", "a.db", "b.db"], /"pets" from b\.db.*"name": "TOM".*--renumber/);
  assert.equal(dir.exists("out.db"), false);
  for (const [fate, name] of [["ignore", "Tom"], ["replace", "TOM"]]) {
    const { stderr } = dir.run(["merge", `${fate}.db`, "a.db", "b.db", `--${fate}`]);
    assert.match(stderr, new RegExp(`1 row ${fate}d`));
    assert.deepEqual(dir.arrays(`${fate}.db`, "select name from pets"), [[name]]);
  }
});

test("one source comes out as it went in", (dir) => {
  const [path] = sources(
    dir,
    `create table n (id integer primary key autoincrement, g as (id * 2));
     insert into n values (1), (9); delete from n where id = 9;
     create table t (a); create index i on t (a); create table log (a);
     create trigger g after insert on t begin insert into log values (new.a); end;
     insert into t (rowid, a) values (4, 1.0), (7, cast(x'61ff' as text)), (8, 9007199254740993);
     create view v as select * from t; create table w (k primary key) without rowid;
     insert into w values (x'');
     create virtual table notes using fts5(body); insert into notes (rowid, body) values (5, 'hi');
     create virtual table words using fts5vocab(notes, row);
     create virtual table boxes using rtree(id, low, high); insert into boxes values (3, 1, 2)`,
  );
  using db = database("");
  using source = dir.open("0.db");
  merge(db, [path]);
  for (
    const sql of [
      "select name, sql from sqlite_master order by name",
      "select rowid, typeof(a), hex(a) from t",
      "select rowid, * from notes('hi')",
      ...["n", "sqlite_sequence", "log", "w", "words", "boxes"].map((name) =>
        `select * from ${name}`
      ),
    ]
  ) assert.deepEqual(lines(db, sql), lines(source, sql), sql);
});

test("any number of sources is one transaction, and rows with no key are all kept", (dir) => {
  const paths = sources(
    dir,
    ...Array(12).fill("create table t (a); insert into t values ('same')"),
  );
  using db = database("");
  dir.write("bad.db", "this is not a database, though it is long enough to be taken for one");
  refuses(db, () => merge(db, [...paths, dir.path("bad.db")]), /not a database/);
  merge(db, paths);
  assert.equal(db.value("select count(*) from t"), 12);
});

test("columns are matched by name, added only with alter, and never alter a value", (dir) => {
  const [more, text] = sources(
    dir,
    "create table t (c text not null default 'd', B integer); insert into t values ('x', 2)",
    "create table t (b text); insert into t values ('007')",
  );
  using db = database("create table t (a, b real); insert into t values (0, 1)");
  refuses(db, () => merge(db, [more]), /no column "c".*--alter/);
  refuses(db, () => merge(db, [text]), /"b" is REAL .* would alter these values/);
  merge(db, [more], { alter: true });
  assert.deepEqual(lines(db, "select * from t"), ["0,1.0,null", "null,2.0,'x'"]);
});

test("renumber moves ids, their foreign keys follow, and lookup rows are shared", (dir) => {
  const schema =
    `create table trees (id integer primary key, kind references kinds, parent references trees);
    create table sizes (tree integer primary key references trees, height);
    create table marks (size references sizes (tree));
    create table kinds (id integer primary key, name text unique);`;
  const paths = sources(
    dir,
    `${schema} insert into kinds values (1, 'oak'), (2, 'elm'); insert into trees values (1, 2, null)`,
    `${schema} insert into kinds values (1, 'ash'), (2, 'oak');
     insert into trees values (1, 2, 2), (2, 1, null); insert into sizes values (2, 30);
     insert into marks values ('2')`,
  );
  using db = database("pragma foreign_keys = on");
  merge(db, paths, { renumber: true });
  assert.deepEqual(
    lines(db, "select t.id, name, parent from trees t join kinds k on k.id = kind order by 1"),
    ["1,'elm',null", "2,'oak',3", "3,'ash',null"],
  );
  assert.deepEqual(lines(db, "select * from sizes, marks"), ["3,30,'3'"]);
  assert.equal(db.value("select count(*) from kinds"), 3);
});

test("full-text indexes and counts cover the merged rows, and a taken name is noted", (dir) => {
  const paths = sources(
    dir,
    ...["red fox", "red owl"].map((text) =>
      `create table t (a); insert into t values ('${text}'); create view v as select '${text}'`
    ),
  );
  for (const name of ["0.db", "1.db"]) {
    using source = dir.open(name);
    enableFts(source, "t", ["a"], { createTriggers: true });
    enableCounts(source, ["t"]);
  }
  using db = database("");
  using second = dir.open("1.db");
  paths.splice(
    1,
    0,
    dir.path(dir.setup("plain.db", "create table t (a); insert into t values ('red ant')")),
  );
  const [before, notes] = [snapshot(second), []];
  merge(db, paths, { note: (line) => notes.push(line) });
  db.exec("insert into t values ('red hen')");
  assert.deepEqual(db.column("select rowid from t_fts('red')"), [1, 2, 3, 4]);
  assert.deepEqual(lines(db, "select * from _counts"), ["'t',4"]);
  assert.match(sqlOf(db, "v"), /fox/);
  assert.match(notes.join("\n"), /^The view "v" of .*1\.db is left out[^\n]*$/);
  assert.deepEqual(snapshot(second), before);
});
