// --follow.
import assert from "node:assert/strict";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const padded = (n) => [{ id: 1, n, text: "enough to be seen as the same file ".repeat(9) }];
const unlike = (n) => [{ id: 1, n, text: `line ${n}, `.repeat(50) }];
const values = (dir, db) => dir.arrays(db, "select n from item_version").flat();
const command = (db, file, ...more) => ["history", db, `repo/${file}`, "--id", "id", ...more];

test("it goes through renames, in one run or several, from the old name or the new", (dir) => {
  const { repo } = imported(dir, [padded(1), padded(2)]);
  dir.ok(command("old.db", "data.json", "--follow"));
  repo.commits([
    { "data.json": null, "b.json": padded(2) },
    { "b.json": padded(3) },
    { "b.json": null, "c.json": padded(4) },
  ]);
  assert.match(dir.run(command("h.db", "data.json")).stderr, /gone since.*b.json.*--follow/);
  dir.fails(command("h.db", "c.json"), /holds the history of data.json, not c.json.*\n.*--follow/);
  const runs = [["h.db", "c.json"], ["once.db", "c.json"], ["old.db", "data.json"]];
  for (const [db, file] of runs) {
    dir.ok(command(db, file, "--follow"));
    assert.deepEqual(values(dir, db), [1, 2, 3, 4]);
  }
  repo.versions("c.json", [padded(5)]);
  dir.ok(command("old.db", "data.json", "--follow"));
  assert.deepEqual(values(dir, "old.db"), [1, 2, 3, 4, 5]);
});

test("a rename that changes everything is a guess, which it reports", (dir) => {
  const hashes = new Repo(dir).commits([
    { "a.json": unlike(1), "other.json": "[]" },
    { "a.json": null, "b.json": unlike(2) },
    { "b.json": null, "other.json": null, "x/b.json": unlike(3), "x/more.json": "{}" },
  ]);
  const { stderr } = dir.run(command("h.db", "x/b.json", "--follow"));
  assert.deepEqual(values(dir, "h.db"), [1, 2, 3]);
  const [, advice] = /took a.json for the earlier name of b.json.* add (.*)/.exec(stderr);
  assert.ok(advice.endsWith(hashes[1].slice(0, 7)));
  dir.ok(command("h.db", "x/b.json", "--follow", ...advice.split(" ")));
  assert.deepEqual(values(dir, "h.db"), [2, 3]);
});

test("a move in two commits, on a side branch, or back to an earlier name", (dir) => {
  const repo = new Repo(dir);
  const tip = repo.commits([
    { "a.json": padded(1) },
    { "b.json": padded(2) },
    { "a.json": null },
    { "b.json": null },
    { "c.json": padded(3) },
  ]).slice(-1)[0];
  const [side] = repo.commits([{ "c.json": null, "a.json": padded(3) }], {
    branch: "s",
    from: tip,
  });
  repo.versions("c.json", [padded(4)]);
  repo.commits([{ "c.json": null, "a.json": padded(4) }], { merge: side });
  repo.versions("a.json", [padded(5)]);
  dir.ok(command("h.db", "a.json", "--follow"));
  assert.deepEqual(values(dir, "h.db"), [1, 2, 3, 4, 5]);
});

test("a copy is no rename", (dir) => {
  new Repo(dir).commits([{ "a.json": padded(1) }, { "b.json": padded(2) }]);
  dir.ok(command("h.db", "b.json", "--follow"));
  assert.deepEqual(values(dir, "h.db"), [2]);
});
