// as-of, diff, log, blame, snapshot and the views.
import assert from "node:assert/strict";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const VERSIONS = [
  [{ id: 1, name: "Elm", acres: 10 }, { id: 2, name: "Oak", acres: 5 }],
  [{ id: 1, name: "Elm", acres: 250 }],
  "",
  [{ id: 2, name: "Oak", acres: 5, crew: "B" }, { id: 1, name: "Elm", acres: 250, crew: null }],
];

test("as-of takes hashes, dates and steps back", (dir) => {
  const { hashes } = imported(dir, VERSIONS);
  const asOf = (when) => dir.ok(["as-of", "h.db", when, "--csv"]).replaceAll("\r", "");
  for (
    const when of [
      hashes[0].slice(0, 6),
      "first",
      "2024-01-01",
      "2024-01-02T13:59+02:00",
      "latest~3",
    ]
  ) {
    assert.equal(asOf(when), "id,name,acres\n1,Elm,10\n2,Oak,5\n", when);
  }
  assert.equal(asOf("2024-01-03"), "id,name,acres\n1,Elm,250\n");
  assert.equal(asOf("latest"), "id,name,acres,crew\n1,Elm,250,\n2,Oak,5,B\n");
  dir.fails(["as-of", "h.db", "2023-12-31"], /before the first commit, at 2024-01-01T12/);
  dir.fails(["as-of", "h.db", "latest~4"], /has 4 commits/);
  dir.fails(["as-of", "h.db", "2024-02-30"], /is not a commit hash/, { code: 2 });
  dir.fails(["as-of", "h.db", "latest", "-n", "itme"], /no history named "itme".*: item/);
});

test("times are compared as instants, whatever the commits' offsets", (dir) => {
  const noon = Date.UTC(2024, 0, 1, 12) / 1000;
  new Repo(dir).versions("d.json", [[{ id: 1 }], [{ id: 2 }]], {
    dates: [`${noon} +1300`, `${noon + 3600} -1000`],
  });
  dir.ok(["history", "h.db", "repo/d.json", "--id", "id"]);
  assert.deepEqual(dir.json(["log", "h.db"]).map((row) => row.commit_at), [
    "2024-01-02T01:00:00+13:00",
    "2024-01-01T03:00:00-10:00",
  ]);
  assert.deepEqual(dir.json(["as-of", "h.db", "2024-01-01 12:30"]), [{ id: 1 }]);
  assert.deepEqual(
    dir.arrays("h.db", "select _valid_from, _valid_to from item_timeline where id = 1"),
    [["2024-01-01T12:00:00+00:00", "2024-01-01T13:00:00+00:00"]],
  );
});

test("a date finds what the branch held then, and not what a side branch did", (dir) => {
  const repo = new Repo(dir);
  const [base] = repo.versions("d.json", [[{ id: 1 }]]);
  const [side] = repo.versions("d.json", [[{ id: 2 }]], { branch: "side", from: base });
  repo.versions("d.json", [[{ id: 3 }]]);
  const command = ["history", "h.db", "repo/d.json", "--id", "id"];
  dir.ok(command);
  repo.versions("d.json", [[{ id: 4 }]], { merge: side });
  dir.ok(command);
  const idOn = (day) => dir.json(["as-of", "h.db", `2024-01-0${day}`])[0].id;
  assert.deepEqual([1, 2, 3, 4].map(idOn), [1, 1, 3, 4]);
});

test("as-of finds stays of every length", (dir) => {
  const ids = (n) => [1, 9, 10, 11, 99, 100, 101].filter((length) => n <= length);
  imported(
    dir,
    Array.from({ length: 103 }, (_, i) => [{ id: 0, i }, ...ids(i + 1).map((id) => ({ id }))]),
  );
  for (const n of [1, 10, 11, 100, 101, 102]) {
    assert.deepEqual(dir.json(["as-of", "h.db", `latest~${103 - n}`]).map(({ id }) => id), [
      0,
      ...ids(n),
    ]);
  }
});

test("as-of --save keeps a table, and works with no ids", (dir) => {
  const { sql } = imported(dir, VERSIONS, []);
  dir.ok(["as-of", "h.db", "latest~1", "--save", "then"]);
  assert.deepEqual(sql('select * from "then"'), [[1, "Elm", 250]]);
  dir.fails(["as-of", "h.db", "first", "--save", "item"], /already exists/);
  dir.fails(["diff", "h.db"], /no --id/);
});

test("diff in each style", (dir) => {
  imported(dir, VERSIONS);
  const diff = (...args) => dir.ok(["diff", "h.db", "first", "latest~2", ...args]);
  assert.equal(
    diff(),
    '0 added, 1 removed, 1 changed\n\n- id 2 (Oak)\n    name: "Oak"\n    acres: 5\n\n~ id 1 (Elm)\n    acres: 10 → 250\n',
  );
  assert.deepEqual(JSON.parse(diff("--json")), {
    added: [],
    removed: [VERSIONS[0][1]],
    changed: [{ id: { id: 1 }, changes: { acres: { old: 10, new: 250 } } }],
  });
  assert.match(
    diff("--markdown"),
    /### Removed\n\n\| id \| name \| acres \|\n.*\n\| 2 \| Oak \| 5 \|[^]*\| 1 \| acres \| 10 \| 250 \|/,
  );
  assert.match(diff("--csv"), /^change,id,column,old,new\r?\n[^]*changed,1,acres,10,250/);
  assert.equal(dir.ok(["diff", "h.db", "--summary"]), "1 added, 0 removed, 0 changed\n");
  assert.equal(
    dir.ok(["diff", "h.db", "2020-01-01", "--summary"]),
    "2 added, 0 removed, 0 changed\n",
  );
  assert.equal(dir.run(["diff", "h.db", "--exit-code"]).code, 1);
  assert.equal(dir.ok(["diff", "h.db", "latest~2", "latest~1", "--exit-code"]), "No changes\n");
});

test("diff of two files, whose text stays text", (dir) => {
  dir.write("old.csv", "id,note\n1,a\n");
  const stdin = 'id,note\n1,"<b>|\x1b[2J\n@x"\n';
  assert.match(
    dir.ok(["diff", "old.csv", "-", "--id", "id"], { stdin }),
    /note: "a" → "<b>\|\\u001b\[2J\\n@x"\n$/,
  );
  assert.ok(
    dir.ok(["diff", "old.csv", "-", "--id", "id", "--markdown"], { stdin }).endsWith(
      "| &#60;b&#62;\\|\\\\x1b\\[2J<br>&#64;x |\n",
    ),
  );
  assert.equal(
    dir.ok(["diff", dir.write("none", ""), "old.csv", "--id", "id", "--summary"]),
    "1 added, 0 removed, 0 changed\n",
  );
  dir.fails(["diff", "old.csv", "old.csv"], /name their --id/, { code: 2 });
  dir.fails(
    ["diff", "old.csv", dir.write("bad.json", "<html>"), "--id", "id"],
    /bad\.json.*not JSON/,
  );
});

test("log and blame", (dir) => {
  const { hashes } = imported(dir, VERSIONS);
  assert.deepEqual(dir.json(["log", "h.db", "--arrays"]).map((row) => row.slice(2)), [
    [2, 0, 0, 2],
    [0, 1, 1, 1],
    [0, 0, 0, 1],
    [1, 0, 0, 2],
  ]);
  assert.deepEqual(dir.json(["log", "h.db", "--last", "1"]).map(({ commit }) => commit), [
    hashes[3],
  ]);
  assert.deepEqual(dir.json(["log", "h.db", "2", "--arrays"]).slice(2).map((row) => row.slice(2)), [
    ["added", 1, "acres", null, 5],
    ["removed", 1, null, null, null],
    ["returned", 2, "crew", null, "B"],
  ]);
  const blame = (...args) =>
    dir.json(["blame", "h.db", ...args]).map((
      { column, value, commit },
    ) => [column, value, hashes.indexOf(commit)]);
  assert.deepEqual(blame("1"), [["id", 1, 0], ["name", "Elm", 0], ["acres", 250, 1], [
    "crew",
    null,
    0,
  ]]);
  assert.deepEqual(blame("1", "--at", "first").at(-1), ["acres", 10, 0]);
  dir.fails(["log", "h.db", "9"], /has ever had id 9/);
  dir.fails(["blame", "h.db", "1", "2"], /has 1 id/, { code: 2 });
});

test("the timeline and lifespan views", (dir) => {
  const { sql } = imported(dir, VERSIONS);
  const day = (n) => `2024-01-0${n}T12:00:00+00:00`;
  assert.deepEqual(
    sql("select name, acres, crew, _valid_from, _valid_to from item_timeline order by 1, 4"),
    [
      ["Elm", 10, null, day(1), day(2)],
      ["Elm", 250, null, day(2), null],
      ["Oak", 5, null, day(1), day(2)],
      ["Oak", 5, "B", day(4), null],
    ],
  );
  assert.deepEqual(
    sql(
      "select id, _first_seen, _last_changed, _removed_at, _seconds_present / 86400, _versions from item_lifespan",
    ),
    [
      [1, day(1), day(2), null, 3, 2],
      [2, day(1), day(4), null, 1, 2],
    ],
  );
});

test("snapshots make the same tables as history, with no git", (dir) => {
  const { sql } = imported(dir, VERSIONS);
  const snapshot = ["snapshot", "s.db", "-", "--id", "id"];
  VERSIONS.forEach((version, i) => {
    const options = { stdin: version && JSON.stringify(version), env: { PATH: "/usr/bin/none" } };
    dir.ok([...snapshot, "--at", `2024-01-0${i + 1}T12:00Z`], options);
  });
  for (const table of ["item", "item_version", "item_changed", "item_presence", "item_timeline"]) {
    assert.deepEqual(dir.arrays("s.db", `select * from ${table}`), sql(`select * from ${table}`));
  }
  const again = dir.run([...snapshot, "--at", "2024-01-01T12:00Z"], {
    stdin: JSON.stringify(VERSIONS[0]),
  });
  assert.equal(again.stderr, "No new snapshots.\n");
  dir.fails([...snapshot, "--at", "2024-01-02"], /before the last snapshot/, { stdin: "[]" });
  dir.fails(snapshot, /same id[^]*--ignore-duplicate-ids/, { stdin: '[{"id": 1}, {"id": 1}]' });
  dir.fails(snapshot.with(1, "h.db"), /holds the history of data.json, not snapshots/, {
    stdin: "[]",
  });
  dir.ok(snapshot, { stdin: "[]" });
  assert.deepEqual(dir.json(["log", "s.db"]).map(({ present }) => present), [2, 1, 1, 2, 0]);
});
