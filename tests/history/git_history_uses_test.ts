// What users of git-history reported, and databases that it made.
import assert from "node:assert/strict";
import { hash } from "node:crypto";
import { imported, Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

test("two files share a database under two namespaces", (dir) => {
  const { repo, sql, command } = imported(dir, [[{ id: 1 }]]);
  repo.versions("other.json", [[{ code: "a" }], [{ code: "b" }]]);
  dir.fails(["file", "h.db", "repo/other.json", "--id", "code"], /another --namespace/);
  dir.ok(["file", "h.db", "repo/other.json", "--id", "code", "-n", "other"]);
  dir.ok([...command, "--rebuild"]);
  assert.deepEqual(
    sql("select name, count(*) from commits join namespaces n on n.id = namespace group by 1"),
    [["item", 1], ["other", 2]],
  );
  assert.deepEqual(dir.json(["as-of", "h.db", "latest", "-n", "other"]), [{ code: "b" }]);
});

test("doubled quotes are understood however late they come, and --dialect is obeyed", (dir) => {
  const rows = Array.from({ length: 300 }, (_, i) => `${i},plain,x\n`).join("");
  const { sql, repo } = imported(dir, [`id,name,city\n${rows}300,"The ""Sudan"", Ltd.",y\n`], [
    "--id",
    "id",
    "--csv",
  ], "d.csv");
  assert.deepEqual(sql("select name, city from item where id = '300'"), [[
    'The "Sudan", Ltd.',
    "y",
  ]]);
  repo.versions("t.csv", ["a,b\tc\n1,2\t3\n"]);
  dir.ok(["file", "h.db", "repo/t.csv", "-n", "t", "--dialect", "excel-tab"]);
  assert.deepEqual(dir.rows("h.db", "select * from t"), [{ "a,b": "1,2", c: "3", _commit: 2 }]);
});

test("version numbers go on across runs, with --full-versions too", (dir) => {
  const { repo, command, sql } = imported(dir, [[{ id: 1, a: 1, b: 1 }]], [
    "--id",
    "id",
    "--full-versions",
  ]);
  dir.ok(command);
  repo.versions("data.json", [[{ id: 1, a: 2, b: 1 }]]);
  dir.ok(command);
  assert.deepEqual(sql("select _version, a, b, _changed_columns from item_version_detail")[1], [
    2,
    2,
    1,
    '["a"]',
  ]);
});

test("id, item, version and commit are ordinary names", (dir) => {
  const { sql } = imported(dir, [[{ id: 1, item: 2, version: 3, commit: 4 }]]);
  assert.deepEqual(sql(`select id, item, version, "commit" from item_version`), [[1, 2, 3, 4]]);
});

test("lists and floats that stay the same are no change, across runs too", (dir) => {
  const record = (
    units,
  ) => [{ id: 1, tags: ["Bridge work", "Long"], latitude: 37.56299, text: "37.50", units }];
  const { repo, command, sql } = imported(dir, [record(1), record(2)]);
  repo.versions("data.json", [record(3)]);
  dir.ok(command);
  assert.deepEqual(
    sql("select _changed_columns from item_version_detail where _version > 1").flat(),
    ['["units"]', '["units"]'],
  );
});

test("--always stores a column in every version without calling it changed", (dir) => {
  const { sql } = imported(dir, [1, 2].map((b) => [{ id: 1, a: "same", b }]), [
    "--id",
    "id",
    "--always",
    "a",
  ]);
  assert.deepEqual(sql("select id, a, _changed_columns from item_version_detail")[1], [
    null,
    "same",
    '["b"]',
  ]);
});

test("XML needs no code", (dir) => {
  const { sql } = imported(
    dir,
    ['<list><site url="a.example"/></list>'],
    ["--id", "url"],
    "v1.xml",
  );
  assert.deepEqual(sql("select url from item"), [["a.example"]]);
});

test("one place can have several events, and the branch need not be main", (dir) => {
  const repo = new Repo(dir);
  repo.git("symbolic-ref", "HEAD", "refs/heads/master");
  repo.versions("data/cuts.csv", ["lat,lon,n\n1,2,5\n", "lat,lon,n\n", "lat,lon,n\n1,2,9\n"], {
    branch: "master",
  });
  dir.ok(["file", "../h.db", "data/cuts.csv", "--id", "lat", "--id", "lon", "--reappear-as-new"], {
    cwd: "repo",
  });
  assert.deepEqual(
    dir.json(["log", "h.db", "1", "2", "-c", "n"]).map(({ event, new: n }) => [event, n]),
    [["added", "5"], ["removed", null], ["added", "9"]],
  );
});

/** Tables as git-history leaves them, for the given commits. */
function legacyCommits(hashes) {
  return `create table [namespaces] ([id] INTEGER PRIMARY KEY, [name] TEXT);
    create unique index [idx_namespaces_name] on [namespaces] ([name]);
    insert into namespaces values (1, 'item');
    create table [commits] ([id] INTEGER PRIMARY KEY, [namespace] INTEGER REFERENCES [namespaces]([id]), [hash] TEXT, [commit_at] TEXT);
    insert into commits values ${
    hashes.map((hash, i) => `(${i + 1}, 1, '${hash}', '2024-01-0${i + 1}T12:00:00+00:00')`)
  };`;
}

const itemId = (id) => hash("sha1", `{"id":${id}}`);

test("git-history's database is carried on with no false version", (dir) => {
  const hashes = new Repo(dir).versions("data.json", [
    [{ id: 1, n: null, old: "x" }, { id: 2, n: null }],
    [{ id: 1, n: 5 }],
    [{ n: 5, id: 1 }, { id: 2, n: null }],
    [{ id: 1, n: 6 }],
  ]);
  // It made n a TEXT column, and kept the value of the dropped key.
  dir.setup(
    "h.db",
    `${legacyCommits(hashes.slice(0, 2))}
    create table [item] ([_id] INTEGER PRIMARY KEY, [_item_id] TEXT, [id] INTEGER, [n] TEXT, [old] TEXT, [_commit] INTEGER);
    insert into item values (1, '${itemId(1)}', 1, 5, 'x', 2), (2, '${
      itemId(2)
    }', 2, null, null, 1);
    create table [item_version] ([_id] INTEGER PRIMARY KEY, [_item] INTEGER, [_version] INTEGER, [_commit] INTEGER, [id] INTEGER, [n] TEXT, [old] TEXT, [_item_full_hash] TEXT);
    insert into item_version values (1, 1, 1, 1, 1, null, 'x', 'a'), (2, 2, 1, 1, 2, null, null, 'b'), (3, 1, 2, 2, null, 5, null, 'c');
    create table [columns] ([id] INTEGER PRIMARY KEY, [namespace] INTEGER, [name] TEXT);
    insert into columns values (1, 1, 'old'), (2, 1, 'id'), (3, 1, 'n');
    create table [item_changed] ([item_version] INTEGER, [column] INTEGER, PRIMARY KEY ([item_version], [column]));
    insert into item_changed values (1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 1), (3, 3);`,
  );
  const before = dir.arrays("h.db", "select * from item_version");
  const command = ["file", "h.db", "repo/data.json", "--id"];
  dir.fails(["as-of", "h.db", "latest"], /Run strata history on this database once/);
  dir.fails([...command, "n"], /other --id options/);
  dir.ok([...command, "id"]);
  assert.deepEqual(
    dir.arrays("h.db", "select * from item_version").map((row) => row.slice(0, -1)),
    [
      ...before.map((row) => row.slice(0, -1)),
      [4, 1, 3, 4, null, 6, null],
    ],
  );
  assert.deepEqual(dir.arrays("h.db", "select * from item_presence"), [[1, 1, null], [2, 1, 2], [
    2,
    3,
    4,
  ]]);
  assert.deepEqual(dir.json(["as-of", "h.db", "first"]), [{ id: 1, n: null, old: "x" }, {
    id: 2,
    n: null,
    old: null,
  }]);
  assert.deepEqual(dir.json(["as-of", "h.db", "latest~2"]), [{ id: 1, n: 5 }]);
  assert.deepEqual(dir.arrays("h.db", "select n from item_timeline where id = 1").flat(), [
    null,
    5,
    6,
  ]);
  assert.deepEqual(dir.arrays("h.db", "select n, old from item where id = 1"), [[6, null]]);
  const small = (place) =>
    dir.arrays("h.db", `select n from ${place} where n between '1' and '10'`);
  assert.deepEqual([small("item"), small("item_timeline")], [[[6]], [[5], [6]]]);
});

test("git-history's --full-versions database, which lists no changes, is carried on", (dir) => {
  const hashes = new Repo(dir).versions(
    "data.json",
    [1, 2, 3].map((n) => [{ id: 1, n, same: "x" }]),
  );
  dir.setup(
    "h.db",
    `${legacyCommits(hashes.slice(0, 2))}
    create table item (_id INTEGER PRIMARY KEY, _item_id TEXT, id INTEGER, n INTEGER, same TEXT, _commit INTEGER);
    insert into item values (1, '${itemId(1)}', 1, 2, 'x', 2);
    create table item_version (_id INTEGER PRIMARY KEY, _item INTEGER, _version INTEGER, _commit INTEGER, id INTEGER, n INTEGER, same TEXT);
    insert into item_version values (1, 1, 1, 1, 1, 1, 'x'), (2, 1, 2, 2, 1, 2, 'x');`,
  );
  dir.ok(["file", "h.db", "repo/data.json", "--id", "id", "--full-versions"]);
  assert.deepEqual(
    dir.json(["blame", "h.db", "1", "--at", "latest~1"]).map(({ version }) => version),
    [1, 2, 1],
  );
  assert.deepEqual(dir.arrays("h.db", "select n, same from item_timeline"), [[1, "x"], [2, "x"], [
    3,
    "x",
  ]]);
});

test("an old database with no ids and no _commit column is carried on", (dir) => {
  const hashes = new Repo(dir).versions("data.json", [[{ n: 1 }], [{ n: 2 }]]);
  dir.setup(
    "h.db",
    `${
      legacyCommits(hashes.slice(0, 1))
    } create table item (n INTEGER); insert into item values (1)`,
  );
  dir.ok(["file", "h.db", "repo/data.json"]);
  assert.deepEqual(dir.arrays("h.db", "select * from item"), [[1, null], [2, 2]]);
});
