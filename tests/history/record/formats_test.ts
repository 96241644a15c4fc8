// How `history` gets records out of a version: formats, code, programs, folders and dumps.
import assert from "node:assert/strict";
import { NEEDS_UNIX } from "../../helpers/programs.ts";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const CHANGED = "select id, n from item_timeline order by id, _version";

for (
  const [file, write, args = []] of [
    ["data.ndjson", (n) => `{"id": "a", "n": "${n}"}\n{"id": "b", "n": "x"}\n`],
    ["data.tsv", (n) => `id\tn\r\na\t${n}\r\nb\tx`],
    ["data.txt", (n) => `\ufeffid;n\na;${n}\nb;x\n`, ["--csv"]],
    ["data.yml", (n) => `- id: a\n  n: "${n}"\n- {id: b, n: x}\n`],
    ["data.xml", (n) => `<all><row id="a"><n>${n}</n></row><row id="b" n="x"/></all>`, [
      "--path",
      "row",
    ]],
    ["wrapped.yml", (n) => `at: ${n}\nrows:\n- id: b\n  n: x\n- id: a\n  n: "${n}"\n`],
    ["page.html", (n) => `<p>${n}<table><tr><th>id<th>n<tr><td>b<td>x<tr><td>a<td>${n}</table>`],
    ["keyed.json", (n) => ({ k: { id: "b", n: "x" }, at: n, l: { id: "a", n } }), [
      "--records",
      "keyed",
    ]],
    ["keyed.yml", (n) => `k: {id: b, n: x}\nat: ${n}\nl: {id: a, n: "${n}"}\n`, [
      "--records",
      "keyed",
    ]],
    [
      "map.geojson",
      (n) => ({ features: [{ id: "b", properties: { n: "x" } }, { id: "a", properties: { n } }] }),
      ["--records", "features"],
    ],
    ["pairs.json", (n) => [{ id: "b", p: [["n", "x"]] }, { id: "a", p: [["n", n]] }], [
      "--pairs",
      "p",
    ]],
    ["wrapped.json", (n) => ({ at: n, rows: [{ id: "a", n }, { id: "b", n: "x" }] })],
  ]
) {
  test(`history reads ${file}`, (dir) => {
    const { sql } = imported(dir, ["no", "yes"].map(write), ["--id", "id", ...args], file);
    assert.deepEqual(sql(CHANGED), [["a", "no"], ["a", "yes"], ["b", "x"]]);
  });
}

test("a row with the same bytes under a new header is read again", (dir) => {
  const { sql } = imported(
    dir,
    ["id,a,b\n1,x,y\n2,x,y", "id,b,a\n1,x,y\n2,x,y", "id,b,a\n1,x,y\n2,x,yz"],
    ["--id", "id"],
    "d.csv",
  );
  assert.deepEqual(sql("select id || a || b from item_timeline").flat(), [
    "1xy",
    "1yx",
    "2xy",
    "2yx",
    "2yzx",
  ]);
});

test("the records stay where they were found when another list appears", (dir) => {
  const { repo, command, sql, stderr } = imported(dir, [{ rows: [{ id: 1 }] }, {
    rows: [{ id: 2 }],
  }]);
  assert.equal(stderr.match(/took the records from "rows"/g).length, 1);
  repo.versions("data.json", [{ rows: [], errors: [{ id: 9 }] }, [{ id: 3 }]]);
  dir.ok(command);
  assert.deepEqual(sql("select id from item").flat(), [1, 2, 3]);
});

for (
  const [file, good, bad, message] of [
    [
      "d.json",
      { rows: [{ id: 1 }] },
      { message: "Slow down", errors: [] },
      /nothing at the path "rows"/,
    ],
    ["d.json", [{ id: 1 }], { errors: [] }, /only an empty list at "errors"/],
    ["d.csv", "id\n1\n", "Too Many Requests", /an error message/],
    ["d.yaml", "- id: 1\n", "Too Many Requests", /an error message/],
  ]
) {
  test(`an error page does not remove the items of ${JSON.stringify(good)}`, (dir) => {
    const { repo, command, sql } = imported(dir, [good], ["--id", "id"], file);
    repo.versions(file, [bad, good]);
    dir.fails(command, message);
    dir.ok([...command, "--skip-errors"]);
    assert.deepEqual(sql("select * from item_presence"), [[1, 1, null]]);
  });
}

test("another --path is another history", (dir) => {
  const { command } = imported(dir, [{ a: [{ id: 1 }], b: [{ id: 2 }] }], [
    "--id",
    "id",
    "--path",
    "a",
  ]);
  dir.fails(command.with(-1, "b"), /imported with --path a, but this run has --path b/);
  dir.fails([...command, "--ignore", "ID"], /both an --id and ignored/, { code: 2 });
});

test("damage beside the records is still an error", (dir) => {
  const text = (end) => `{"rows": [{"id": 1}], "other": [{"a": 1}, {"b": 2}${end}`;
  new Repo(dir).versions("data.json", [text("]}"), text("")]);
  dir.fails(
    ["history", "h.db", "repo/data.json", "--id", "id", "--path", "rows"],
    /The commit before it is saved/,
  );
});

test("--flatten and --type", (dir) => {
  const { sql } = imported(dir, [[{ id: "1", at: { x: "2.5" } }]], [
    "--id",
    "id",
    "--flatten",
    "--type",
    "id",
    "integer",
    "--type",
    "at_x",
    "float",
  ]);
  assert.deepEqual(sql("select id, at_x from item"), [[1, 2.5]]);
});

test("--convert keeps what the code does not touch exact, and is never stored", (dir) => {
  const content = '{"all": [{"id": 9007199254740993, "2024": 1.0, "keep": true}, {"id": 2}]}';
  const code = "for (const row of json.loads(content).all) if (row.keep) yield row";
  const { sql } = imported(dir, [content], ["--id", "id", "--convert", code]);
  assert.equal(
    dir.ok(["as-of", "h.db", "latest", "--nl"]),
    '{"id": 9007199254740993, "2024": 1.0, "keep": 1}\n',
  );
  assert.doesNotMatch(JSON.stringify(sql("select * from _strata")), /loads/);
});

test("--convert with --import, and git-history's most common snippet", (dir) => {
  dir.write("tidy.js", "export const rows = (text) => text.split(' ').map((id) => ({ id }));");
  const { sql, repo } = imported(dir, ["a b"], [
    "--id",
    "id",
    "--import",
    "./tidy.js",
    "--convert",
    "tidy.rows(content)",
  ]);
  assert.deepEqual(sql("select id from item").flat(), ["a", "b"]);
  repo.versions("fires.json", [{ Incidents: [{ id: 1 }], Others: [{ id: 2 }] }]);
  dir.ok([
    "file",
    "h.db",
    "repo/fires.json",
    "-n",
    "fire",
    "--id",
    "id",
    "--convert",
    'json.loads(content)["Incidents"]',
  ]);
  assert.deepEqual(sql("select id from fire"), [[1]]);
});

test("failing code and a failing program are reported", (dir) => {
  new Repo(dir).versions("data.json", [[{ id: 1 }]]);
  const command = ["history", "h.db", "repo/data.json"];
  dir.fails([...command, "--convert", "content.length"], /must return or yield records/);
  dir.fails([...command, "--exec", "echo broken >&2; exit 3"], /exit code 3\nbroken/);
  dir.fails([...command, "--csv", "--convert", "[]"], /leave out --csv/, { code: 2 });
}, NEEDS_UNIX);

test("--exec reads what a program prints, and no output is no records", (dir) => {
  const { sql } = imported(dir, ["a\nb\n", "#\n"], [
    "--id",
    "id",
    "--exec",
    `sed -n 's/^[a-z]$/{"id": "&"}/p'`,
  ], "list.txt");
  assert.deepEqual(sql("select id, _to_commit from item join item_presence on _item = _id"), [[
    "a",
    2,
  ], ["b", 2]]);
}, NEEDS_UNIX);

test("a folder of one file per item, reading only what changed", (dir) => {
  const repo = new Repo(dir);
  repo.commits([
    {
      "s/a.json": { n: 1, tags: [{ t: 1 }] },
      "s/deep/b.json": { n: 2 },
      "s/README.md": "hi",
      "t.json": { n: 0 },
    },
    { "s/a.json": { n: 3 } },
  ]);
  const command = ["history", "h.db", "repo/s", "--id", "_file", "--exec", "tee -a seen"];
  dir.ok(command);
  repo.commits([{ "s/a.json": null, "s/c.json": { n: 4 } }, { "s/c.json": "" }]);
  dir.ok(command);
  assert.equal(dir.read("seen").match(/"n"/g).length, 4);
  assert.deepEqual(
    dir.arrays("h.db", "select _file, n, _to_commit from item_timeline order by _item"),
    [
      ["s/a.json", 1, 2],
      ["s/a.json", 3, 3],
      ["s/deep/b.json", 2, null],
      ["s/c.json", 4, null],
    ],
  );
}, NEEDS_UNIX);

test("a glob of one file per region, with items that move between files", (dir) => {
  const repo = new Repo(dir);
  repo.commits([
    {
      "north.json": { rows: [{ id: 1 }, { id: 2 }] },
      "south.json": { rows: [] },
      "notes.txt": "x",
    },
    { "north.json": { rows: [{ id: 1 }] }, "south.json": { rows: [{ id: 2 }] } },
    { "north.json": { rows: [{ id: 1 }, { id: 2 }] } },
  ]);
  const command = ["history", "h.db", "*.json", "--repo", "repo", "--id", "id"];
  dir.fails(command, /same id.*\n.*north.json.*\n.*south.json/);
  dir.ok([...command, "--ignore-duplicate-ids"]);
  assert.deepEqual(dir.arrays("h.db", "select _file from item_timeline where id = 2").flat(), [
    "north.json",
    "south.json",
    "north.json",
  ]);
});

test("a database that is dumped into git gets row-level history", (dir) => {
  const repo = new Repo(dir);
  for (
    const sql of [
      "create table pets (id integer primary key, name, photo blob); insert into pets values (1, 'Cleo', x'00ff'), (2, 'Rex', null)",
      "update pets set name = 'Max' where id = 2",
      "alter table pets add age; update pets set age = 3 where id = 1",
    ]
  ) {
    dir.ok(["diffable", "dump", dir.setup("pets.db", sql), "repo/dump", "--all"]);
    repo.git("add", ".");
    repo.git("commit", "-m", "Dump");
  }
  dir.ok(["history", "h.db", "repo/dump/pets.ndjson", "--id", "id"]);
  assert.deepEqual(dir.arrays("h.db", "select name, hex(photo), age from item_timeline"), [
    ["Cleo", "00FF", null],
    ["Cleo", "00FF", 3],
    ["Rex", "", null],
    ["Max", "", null],
  ]);
});
