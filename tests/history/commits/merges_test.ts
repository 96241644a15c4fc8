// Which side of a merge a history follows, and when each commit takes effect.
import assert from "node:assert/strict";
import { mergeKind } from "../../../src/history/commits/line/merge-kind.ts";
import { Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

/** "a1 b2" is the items a and b, with the values 1 and 2. */
const csv = (items) => ["id,v", ...items.split(" ").map(([id, v]) => `${id},${v}`), ""].join("\n");
const command = (db, ...more) => ["history", db, "repo/f.csv", "--id", "id", ...more];
const timeline = (dir, db = "h.db") =>
  dir.arrays(db, "select id || v from item_timeline order by _from_commit, id").flat().join(" ");

/** Two lines from "a1 b1", and their merge. The second parent's commits are the older ones. */
function merged(dir, { first, second, result, message }) {
  const repo = new Repo(dir);
  const [base] = repo.versions("f.csv", [csv("a1 b1")]);
  const side = repo.versions("f.csv", second.map(csv), { branch: "side", from: base });
  repo.commits([{ other: "x" }, ...first.map((items) => ({ "f.csv": csv(items) }))]);
  repo.versions("f.csv", [csv(result)], { merge: side.at(-1), message });
  return side;
}

const PULL = "Merge branch 'main' of example.com:scraper";
const TOPIC = "Merge pull request #7 from someone/side";
const BOTH = { first: ["a2 b1", "a3 b1"], second: ["a1 b2", "a1 b3"], result: "a3 b3" };
const OURS = { first: ["a4 b1", "a5 b1"], second: ["a2 b1", "a3 b1"], result: "a5 b1" };

for (
  const [name, graph, expected] of [
    ["a topic branch shows in its merge", { ...BOTH, message: TOPIC }, "a1 b1 a2 a3 b3"],
    ["a pull's second parent is the branch", { ...BOTH, message: PULL }, "a1 b1 b2 b3 a3"],
    ["a side that alone changed the file is kept whole", {
      ...BOTH,
      first: [],
      result: "a1 b3",
      message: TOPIC,
    }, "a1 b1 b2 b3"],
    [
      "a pull that keeps one file hides no version",
      { ...OURS, message: PULL },
      "a1 b1 a2 a3 a4 a5",
    ],
    ["nor does such a merge of unknown kind", OURS, "a1 b1 a2 a3 a4 a5"],
    ["a dropped topic branch changed nothing", { ...OURS, message: TOPIC }, "a1 b1 a4 a5"],
    ["what both sides added does not leave in between", {
      first: ["a2 b1", "a2 b1 c2"],
      second: ["a1 b1 c1"],
      result: "a2 b1 c2",
      message: PULL,
    }, "a1 b1 c1 a2 c2"],
  ]
) {
  test(name, (dir) => {
    merged(dir, graph);
    dir.ok(command("h.db"));
    assert.equal(timeline(dir), expected);
  });
}

test("options can name the commits of a merged branch, or leave them all out", (dir) => {
  const side = merged(dir, { ...BOTH, message: TOPIC });
  assert.match(dir.run(command("h.db", "--skip", side[0])).stderr, /2 commits of merged branches/);
  dir.ok(command("start.db", "--start-at", side[0].slice(0, 7)));
  assert.equal(timeline(dir, "start.db"), "a1 b2 b3 a3");
  dir.ok(command("side.db", "--branch", "side"));
  assert.equal(timeline(dir, "side.db"), "a1 b1 b2 b3");
});

test("--first-parent ignores the message", (dir) => {
  merged(dir, { ...OURS, message: PULL });
  dir.ok(command("h.db", "--first-parent"));
  assert.equal(timeline(dir), "a1 b1 a4 a5");
});

test("a rerun takes nothing from before the last run, whatever the clocks said", (dir) => {
  const repo = new Repo(dir);
  const [, fork] = repo.versions("f.csv", [csv("a1"), csv("a2")]);
  const slow = Array.from({ length: 9 }, (_, n) => ({ other: `${n}` }));
  repo.commits(slow, { dates: slow.map((_, n) => `${1e9 + n} +0000`) });
  dir.ok(command("h.db"));
  const side = repo.versions("f.csv", [csv("a3"), csv("a4")], { branch: "side", from: fork });
  repo.versions("f.csv", [csv("a4")], { merge: side[1], message: TOPIC });
  dir.ok(command("h.db"));
  assert.equal(timeline(dir), "a1 a2 a3 a4");
});

Deno.test("a merge's message tells its kind", () => {
  for (
    const [subject, kind, branch = "main"] of [
      ["Merge branch 'master' of https://example.com/a/b", "pull"],
      ["Merge remote-tracking branch 'origin/main'", "pull"],
      ["Merge branch 'main' into laptop", "pull"],
      ["Merge branch 'data' of example.com:a into data", "pull", "data"],
      ["Merge branch 'main' into data", "topic", "data"],
      ["Merge branch 'fix' into 'main'", "topic"],
      ["Merge branch 'fix' of https://example.com/a/b", "topic"],
      ["Merge pull request #1 from someone/main", "topic"],
      ["Add a column (#12)", "topic"],
      ["Sync with upstream", "pull"],
      ["Latest data", "unknown"],
    ]
  ) assert.equal(mergeKind(subject, branch), kind, subject);
});

test("a wrong clock moves no other commit, and commit_at keeps it", (dir) => {
  const days = ["2024-01-01", "2099-01-01", "2024-01-03", "2024-01-04", "1971-01-01", "2024-01-06"];
  const dates = days.map((day) => `${Date.parse(day) / 1000} -0330`);
  new Repo(dir).versions("f.csv", days.map((_, i) => csv(`a${i + 1}`)), { dates });
  dir.ok(command("h.db"));
  assert.deepEqual(
    dir.arrays("h.db", "select substr(_valid_from, 1, 10) from item_timeline").flat(),
    ["2024-01-01", "2024-01-03", "2024-01-03", "2024-01-04", "2024-01-04", "2024-01-06"],
  );
  assert.equal(dir.rows("h.db", "select * from commits")[1].commit_at, "2098-12-31T20:30:00-03:30");
  const at = (day) => dir.json(["as-of", "h.db", day])[0].v;
  assert.deepEqual(["2024-01-02", "2024-01-03", "2024-01-05"].map(at), ["1", "3", "5"]);
});
