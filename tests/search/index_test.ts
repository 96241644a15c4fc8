import assert from "node:assert/strict";
import * as fc from "fast-check";
import { buildSearchIndex } from "../../src/search/build.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { test } from "../helpers/workdir.ts";

const CONFIG = `
mail.db:
  letters:
    sql: |-
      select id as key, subject as title, sent as timestamp, body as search_1, 3 as category
      from letters
photos.db:
  photos:
    sql: select name as key, name as title, public as is_public from photos
`;

function sources(dir) {
  dir.setup(
    "mail.db",
    `create table letters (id integer primary key, subject, sent, body);
     insert into letters values (1, 'Hello', '2024-01-02', 'running late'), (2, 'Bye', null, 'runs')`,
  );
  dir.setup(
    "photos.db",
    "create table photos (name, public); insert into photos values ('heron', 1), ('otter', null)",
  );
  dir.write("c.yml", CONFIG);
}

const index = (dir, ...args) => {
  const { code, stderr } = dir.run(["index", "i.db", "c.yml", ...args]);
  assert.equal(code, 0, stderr);
  return stderr;
};
const items = (dir) =>
  dir.arrays("i.db", "select type || ':' || key from search_index order by 1").flat();
const titles = (dir, word) =>
  dir.arrays("i.db", "select title from search_index_fts(?) order by 1", [word]).flat();

test("index fills the tables of dogsheep-beta, with stemming", (dir) => {
  sources(dir);
  assert.equal(index(dir), "i.db has 4 items: 4 added, 0 changed, 0 removed\n");
  assert.deepEqual(dir.arrays("i.db", "select * from search_index"), [
    ["mail.db/letters", "1", "Hello", "2024-01-02", 3, 0, "running late", null, null],
    ["mail.db/letters", "2", "Bye", null, 3, 0, "runs", null, null],
    ["photos.db/photos", "heron", "heron", null, null, 1, null, null, null],
    ["photos.db/photos", "otter", "otter", null, null, 0, null, null, null],
  ]);
  assert.deepEqual(dir.arrays("i.db", "select * from categories"), [
    [1, "created"],
    [2, "saved"],
    [3, "received"],
  ]);
  assert.match(
    dir.arrays("i.db", "select sql from sqlite_master where name = 'search_index'")[0][0],
    /"category" INTEGER REFERENCES "categories"\("id"\),\s+"is_public" INTEGER NOT NULL DEFAULT '0'/,
  );
  assert.deepEqual(titles(dir, "run"), ["Bye", "Hello"]);
  index(dir, "--tokenize", "none");
  index(dir);
  assert.deepEqual([titles(dir, "run"), titles(dir, "runs")], [[], ["Bye"]]);
});

test("a second run follows the sources, and -d limits it to some", (dir) => {
  sources(dir);
  index(dir);
  dir.setup("mail.db", "delete from letters where id = 1; update letters set body = 'walks'");
  dir.setup("photos.db", "delete from photos");
  assert.match(index(dir, "-d", "mail.db"), /3 items: 0 added, 1 changed, 1 removed/);
  assert.deepEqual([titles(dir, "run"), titles(dir, "walk")], [[], ["Bye"]]);
  dir.fails(["index", "i.db", "c.yml", "-d", "mail"], /no database "mail"/, { code: 2 });
  dir.write("c.yml", { "mail.db": { post: { sql: "select id as key from letters" } } });
  assert.match(index(dir), /also holds photos.db\/photos/);
  assert.equal(items(dir).length, 3);
  index(dir, "--prune");
  assert.deepEqual(items(dir), ["mail.db/post:2"]);
});

test("any SELECT works, under any name, even from the index's own file", (dir) => {
  Deno.mkdirSync(dir.path("data"));
  dir.setup("data/it's.db", "create table categories (id); insert into categories values (7), (8)");
  dir.setup("i.db", "create table own (id); insert into own values (5)");
  dir.write("data/c.json", {
    "it's.db": {
      with: { sql: "WITH c AS (SELECT id FROM main.categories) SELECT id AS KEY FROM c LIMIT 1;" },
      "o'dd": { sql: "-- select\nselect 1 as key union all select 1 -- twice" },
    },
    "i.db": { own: { sql: "select id as key, 'x' as type from own" } },
  });
  assert.match(dir.run(["index", "i.db", "data/c.json"]).stderr, /o'dd repeats a key 1 time/);
  assert.deepEqual(items(dir), ["i.db/own:5", "it's.db/o'dd:1", "it's.db/with:7"]);
});

test("a failing rule is named, and no file changes", (dir) => {
  sources(dir);
  index(dir);
  dir.setup("mail.db", "delete from letters");
  const files = () => ["i.db", "photos.db"].map((name) => Deno.readFileSync(dir.path(name)));
  const before = files();
  for (
    const [sql, reason] of [
      ["select x as key from nowhere", /no such table: nowhere/],
      ["select name as key, public from photos", /selects "public". Name it with AS: key, title/],
      ["select name as title from photos", /selects no "key"/],
      ["delete from photos returning name as key", /readonly/],
    ]
  ) {
    dir.write("c.yml", `${CONFIG}  bad:\n    sql: ${sql}`);
    const { stderr } = dir.fails(["index", "i.db", "c.yml"], /The rule photos.db\/bad failed/);
    assert.match(stderr, reason);
  }
  assert.deepEqual(files(), before);
});

test("a bad config or a missing source creates nothing", (dir) => {
  for (
    const [config, reason] of [
      ["a: [", /c.yml: .* at line 1/],
      ["", /must list database files/],
      ["a.db:\n  t:\n    sqll: x", /a.db\/t has no "sql"/],
      ["a.db:\n  t:\n    sql: select 1 as key", /a.db does not exist/],
    ]
  ) dir.fails(["index", "i.db", dir.write("c.yml", config)], reason);
  assert.deepEqual([dir.exists("i.db"), dir.exists("a.db")], [false, false]);
});

test("an older index gains the missing columns, and its stale words go", (dir) => {
  sources(dir);
  dir.setup(
    "i.db",
    `create table search_index (type text, key text, title text, search_1 text, primary key (type, key));
     create virtual table search_index_fts using fts5(title, search_1, content=[search_index]);
     insert into search_index_fts (rowid, title) values (1, 'stale')`,
  );
  index(dir);
  assert.deepEqual([titles(dir, "stale"), titles(dir, "heron")], [[], ["heron"]]);
});

test("updating an index gives what building it afresh does", async (dir) => {
  const cell = fc.constantFrom(null, 1, 1.5, "1", "ant", "bee ant");
  const versions = fc.array(fc.array(fc.tuple(cell, cell), { maxLength: 5 }), { minLength: 1 });
  const path = dir.path(dir.setup("s.db", "create table t (x)"));
  const build = async (db, rows) => {
    const sql = `select json_extract(value, '$[0]') as key, json_extract(value, '$[1]') as title
      from json_each('${JSON.stringify(rows)}')`;
    await buildSearchIndex(db, [{ type: "s.db/t", database: "s.db", path, sql }]);
    db.run("insert into search_index_fts (search_index_fts, rank) values ('integrity-check', 1)");
    return db.all("select * from search_index order by key, title");
  };
  const property = fc.asyncProperty(versions, async (versions) => {
    using updated = new Connection();
    using fresh = new Connection();
    for (const rows of versions) await build(updated, rows);
    assert.deepEqual(await build(updated, versions[0]), await build(fresh, versions[0]));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
