// The tables and rules of `strata history`.
import assert from "node:assert/strict";
import { imported, Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

const GIN = { id: 1, name: "Gin", stock: 5 };
const TONIC = { id: 2, name: "Tonic", stock: 9 };

test("items, versions, changes and stays", (dir) => {
  const versions = [[GIN, TONIC], [{ ...GIN, stock: null }], [{ ...GIN, stock: null }, TONIC], [
    TONIC,
  ]];
  const { sql, hashes, stderr } = imported(dir, versions);
  assert.match(stderr, /^4 commits: 2 items added, 1 changed, 2 removed, 1 back again\.$/m);
  assert.deepEqual(sql("select * from commits")[1], [2, 1, hashes[1], "2024-01-02T12:00:00+00:00"]);
  assert.deepEqual(sql("select _id, id, name, stock, _commit from item"), [[1, 1, "Gin", null, 2], [
    2,
    2,
    "Tonic",
    9,
    1,
  ]]);
  assert.deepEqual(
    sql("select _item, _version, _commit_hash, name, _changed_columns from item_version_detail"),
    [
      [1, 1, hashes[0], "Gin", '["id","name","stock"]'],
      [2, 1, hashes[0], "Tonic", '["id","name","stock"]'],
      [1, 2, hashes[1], null, '["stock"]'],
    ],
  );
  assert.deepEqual(sql("select * from item_presence"), [[1, 1, 4], [2, 1, 2], [2, 3, null]]);
  assert.deepEqual(sql("select name from item_current"), [["Tonic"]]);
  assert.deepEqual(sql("pragma foreign_key_check"), []);
  assert.deepEqual(sql("select name from pragma_table_info('item')").flat(), [
    "_id",
    "_item_id",
    "id",
    "name",
    "stock",
    "_commit",
  ]);
});

test("the hashes are those of Python's json.dumps", (dir) => {
  const { sql } = imported(dir, [
    '[{"k": "é😀", "n": 1.0, "rowid": 7, "x": {"b": [1e-7, true], "a": null}}]',
  ], ["--id", "rowid", "--id", "K"]);
  assert.deepEqual(sql("select _item_id, _item_full_hash from item join item_version"), [[
    "ad721c7c56f8a2be64491b7af14e25f2df73c1fa",
    "9b67c161650747ee7ea2f87583755beaa4a9aabc",
  ]]);
});

test("a blank file changes nothing, and an empty list removes everything", (dir) => {
  const { sql, stderr } = imported(dir, [[GIN], "", " \n", [GIN], [], null, [GIN]]);
  assert.deepEqual(sql("select count(*) from commits"), [[6]]);
  assert.deepEqual(sql("select * from item_presence"), [[1, 1, 5], [1, 6, null]]);
  assert.match(stderr, /Skipped: 2 empty versions/);
});

test("a header alone removes everything, and a short row's cells are null", (dir) => {
  const { sql } = imported(
    dir,
    ["id,a,b\n007,x\n2,y,z,more\n", "id,a,b\n"],
    ["--id", "id"],
    "data.csv",
  );
  assert.deepEqual(sql("select id, a, b, _rest from item"), [["007", "x", null, null], [
    "2",
    "y",
    "z",
    '["more"]',
  ]]);
  assert.deepEqual(sql("select * from item_current"), []);
});

test("only a change of value makes a version", (dir) => {
  const { sql } = imported(dir, [
    '[{"id": 1, "n": 1, "deep": {"a": [1], "b": 2}, "gone": null}]',
    '[{"deep": {"b": 2, "a": [1.0]}, "n": 1.0, "id": 1, "new": null}]',
    '[{"id": 1, "N": "1", "deep": {"a": [1], "b": 2}}]',
    '[{"id": 1, "n": "1"}]',
  ]);
  assert.deepEqual(sql("select _commit, _changed_columns from item_version_detail"), [
    [1, '["id","n","deep","gone"]'],
    [3, '["n"]'],
    [4, '["deep"]'],
  ]);
  assert.deepEqual(sql("select deep from item_version where _version = 1"), [[
    '{"a": [1], "b": 2}',
  ]]);
  assert.deepEqual(sql("select n, deep from item"), [["1", null]]);
});

test("no value is altered, and a column is typed while its values agree", (dir) => {
  const { sql } = imported(dir, [
    '[{"id": 1, "late": null, "code": 7, "size": 2.0, "big": 9223372036854775807, "ok": true}]',
    '[{"id": 2, "late": 5, "code": "007", "size": 3, "big": -1, "ok": false, "odd": NaN}]',
  ]);
  for (const table of ["item", "item_version"]) {
    assert.deepEqual(
      sql(`select quote(late), quote(code), quote(size), big, ok, odd from ${table}`),
      [
        ["NULL", "7", "2.0", 2n ** 63n - 1n, 1, null],
        ["5", "'007'", "3", -1, 0, "NaN"],
      ],
    );
    const types = Object.fromEntries(sql(`select name, type from pragma_table_info('${table}')`));
    assert.deepEqual([types.late, types.code, types.size, types.big], [
      "INTEGER",
      "",
      "NUMERIC",
      "INTEGER",
    ]);
  }
  assert.deepEqual(sql("pragma integrity_check"), [["ok"]]);
});

test("any key is a column, and reserved ones get an underscore", (dir) => {
  const record =
    '{"id": 1, "_id": 2, "_id_": 3, "rowid": 4, "_COMMIT": 5, "__proto__": 6, "a\\"b": 7, "x": 8, "X": 9, "": 10}';
  const { sql } = imported(dir, [`[${record}]`]);
  assert.deepEqual(
    sql(`select _id_, _id__, rowid_, _COMMIT_, __proto__, "a""b", x, X_2, "" from item`),
    [[2, 3, 4, 5, 6, 7, 8, 9, 10]],
  );
  assert.equal(dir.ok(["as-of", "h.db", "latest", "--nl"]), record.replace('"X"', '"X_2"') + "\n");
});

test("keys that differ only in case share a column, unless one record has both", (dir) => {
  const { sql } = imported(dir, [[{ id: 1, É: 1 }], [{ ID: 1, é: 2 }], [{ id: 1, é: 3, É: 4 }]]);
  assert.deepEqual(sql("select É, é_2 from item_timeline order by _version"), [
    [1, null],
    [2, null],
    [4, 3],
  ]);
});

test("--reappear-as-new makes a new item each time that an id comes back", (dir) => {
  const { sql } = imported(dir, [[GIN], [], [GIN], [], [{ ...GIN, stock: 1 }]], [
    "--id",
    "id",
    "--reappear-as-new",
  ]);
  assert.deepEqual(sql("select _item, _version, stock from item_version"), [[1, 1, 5], [2, 1, 5], [
    3,
    1,
    1,
  ]]);
  assert.deepEqual(sql("select * from item_presence"), [[1, 1, 2], [2, 3, 4], [3, 5, null]]);
});

test("duplicate ids are shown, or else the first wins", (dir) => {
  const twin = { ...GIN, name: "Rum" };
  new Repo(dir).versions("data.json", [[GIN], [GIN, twin], [twin, GIN], [GIN]]);
  const command = ["history", "h.db", "repo/data.json", "--id", "id"];
  dir.fails(
    command,
    /2 records have the same id, \{"id":1\}:\n.*"Gin".*\n.*"Rum".*\nThe commit before it is saved.*--ignore-duplicate-ids/,
  );
  assert.match(
    dir.run([...command, "--ignore-duplicate-ids"]).stderr,
    /2 records with a duplicate id/,
  );
  assert.deepEqual(dir.arrays("h.db", "select _commit, name from item_version"), [[1, "Gin"], [
    3,
    "Rum",
  ], [4, "Gin"]]);
});

test("with no --id every record is kept, and ids are suggested", (dir) => {
  const { sql, stderr } = imported(dir, [[GIN], [GIN, { ...TONIC, stock: 5 }]], []);
  assert.deepEqual(sql("select * from item"), [[1, "Gin", 5, 1], [1, "Gin", 5, 2], [
    2,
    "Tonic",
    5,
    2,
  ]]);
  assert.deepEqual(sql("select name from sqlite_master where name like 'item_%'"), []);
  assert.match(stderr, /one of: --id id, --id name$/m);
});

test("a noisy column is pointed out, and --ignore leaves it out", (dir) => {
  const versions = [1, 2, 3, 4, 5].map((day) => [{ ...GIN, "seen at": `2024-01-0${day}` }]);
  const { sql, stderr, command } = imported(dir, versions);
  assert.match(stderr, /alone changed in 4 of 5 versions.*--noise 'seen at' --rebuild/);
  const { stderr: next } = dir.run([
    ...command,
    "--ignore",
    "SEEN AT",
    "--ignore",
    "stok",
    "--rebuild",
  ]);
  assert.match(next, /--ignore stok matched no column\. Did you mean "stock"/);
  assert.deepEqual(sql("select count(*) from item_version"), [[1]]);
  assert.deepEqual(sql("select name from columns").flat(), ["id", "name", "stock"]);
});

test("a version that cannot be read stops the run, and the advice works", (dir) => {
  const hashes = new Repo(dir).versions("data.json", [[GIN], [TONIC], "<!DOCTYPE html>", [{
    name: "x",
  }], [GIN]]);
  const command = ["history", "h.db", "repo/data.json", "--id", "id"];
  const bad = hashes[2].slice(0, 7);
  dir.fails(
    command,
    new RegExp(
      `data.json at ${bad} \\(2024-01-03\\) is not JSON.*\nThe 2 commits before it are saved. Go on with --skip ${bad}, or with --skip-errors`,
    ),
  );
  dir.fails([...command, "--skip", bad], /a record has no "id"/);
  const { stderr } = dir.run([...command, "--skip", bad, "--skip-errors", "--silent"]);
  assert.match(stderr, /^Went past 1 unreadable version:\n.*no "id".*\n$/);
  assert.deepEqual(dir.arrays("h.db", "select * from item_presence"), [[1, 1, 2], [1, 4, null], [
    2,
    2,
    4,
  ]]);
});

test("a run that can read nothing leaves no database", (dir) => {
  new Repo(dir).versions("data.json", [[GIN], [TONIC]]);
  const command = ["history", "h.db", "repo/data.json", "--wal", "--id"];
  dir.fails([...command, "nam"], /no "nam".*Did you mean "name"/);
  dir.fails([...command, "nam", "--skip-errors"], /No version could be read/);
  assert.ok(!dir.exists("h.db"));
});

test("too many columns is an error that names the limit", (dir) => {
  const wide = (
    from,
    length,
  ) => [{ id: 1, ...Object.fromEntries(Array.from({ length }, (_, i) => [`c${from + i}`, i])) }];
  const { repo, command, sql } = imported(dir, [wide(0, 1991)]);
  assert.equal(sql("select * from item_version_detail")[0].length, 2000);
  assert.equal(dir.json(["as-of", "h.db", "latest"])[0].c1990, 1990);
  repo.versions("data.json", [wide(5000, 1)]);
  dir.fails(command, /needs 1,993 columns, and the limit is 1,992/);
});

test("tables that are somebody else's are left alone", (dir) => {
  new Repo(dir).versions("data.json", [[GIN]]);
  const command = (
    db,
    ...more
  ) => ["history", db, "repo/data.json", "--id", "id", "--rebuild", ...more];
  dir.fails(
    command(dir.setup("a.db", "create table item (x); insert into item values (1)")),
    /already has "item"/,
  );
  dir.fails(command(dir.setup("b.db", "create table commits (sha)")), /its own table "commits"/);
  dir.fails(command("c.db", "-n", "Commits"), /cannot be a namespace/);
  dir.ok(command("a.db", "-n", 'my "drinks"'));
  assert.deepEqual(dir.rows("a.db", "select * from item"), [{ x: 1 }]);
  assert.deepEqual(dir.json(["as-of", "a.db", "latest"]), [GIN]);
});

test("changes that the user made to the tables are respected", (dir) => {
  const { repo, command, sql } = imported(dir, [[GIN]]);
  dir.setup("h.db", "alter table item add column mine; update item set mine = 1");
  dir.ok(["enable-fts", "h.db", "item", "name", "--create-triggers"]);
  repo.versions("data.json", [[{ ...GIN, name: "Rum" }]]);
  dir.ok(command);
  assert.deepEqual(sql("select mine from item where _id in (select rowid from item_fts('rum'))"), [[
    1,
  ]]);
  repo.versions("data.json", [[{ ...GIN, mine: 2 }]]);
  dir.fails(command, /new key "mine".*Rename that column/);
  dir.ok(["transform", "h.db", "item", "--rename", "stock", "left"]);
  dir.fails(command, /"stock".*dropped or renamed/);
  assert.match(dir.run([...command, "--rebuild"]).stderr, /drops the full-text index of "item"/);
  assert.deepEqual(sql("select name from sqlite_master where name like '%fts%'"), []);
});

test("--wal and --debug", (dir) => {
  const { sql } = imported(dir, [[GIN]], ["--id", "id", "--wal", "--debug"]);
  assert.deepEqual(sql("pragma journal_mode"), [["wal"]]);
  assert.deepEqual(sql("select content from debug join item_version on hash = _item_full_hash"), [[
    '{"id": 1, "name": "Gin", "stock": 5}',
  ]]);
});

test("a newer format is refused", (dir) => {
  const { command } = imported(dir, [[GIN]]);
  dir.setup("h.db", "update _strata set format = 99");
  dir.fails(command, /format 99.*upgrade strata/);
});
