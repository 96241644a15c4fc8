// An import with enough rows for its writes to move to a second thread.
import assert from "node:assert/strict";
import { importHistory } from "../../../src/history/mod.ts";
import { contentOf, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const VALUES = ["1.0", "9007199254740993", '"é😀"', "null", "2.5", "7", `"${"long ".repeat(9)}"`];

/** A third of the items are away at any time. Types and columns change late, and one text is huge. */
function scrape(dir) {
  const version = (n) => {
    const records = Array.from({ length: 2400 }, (_, id) => id).filter((id) => (id + (n >> 2)) % 3)
      .map((id) =>
        `{"id": ${id + (n >> 4) * 1200}, "v": ${VALUES[(id + n) % 7]}, "k${n >> 3}": ${
          n > 20 ? `"${n}"` : n
        }}`
      );
    if (n === 22) records.push(`{"id": -1, "v": "${"x".repeat(600_000)}"}`);
    return `[${records.join(",\n")}]`;
  };
  return new Repo(dir).versions("data.json", Array.from({ length: 24 }, (_, n) => version(n)));
}

const command = ["history", "h.db", "repo/data.json", "--id", "id"];

for (const reappearAsNew of [false, true]) {
  test(`two threads store what one does${reappearAsNew ? ", with --reappear-as-new" : ""}`, async (dir) => {
    scrape(dir);
    dir.ok([...command, ...reappearAsNew ? ["--reappear-as-new"] : []]);
    using threaded = dir.open("h.db");
    using single = dir.open("single.db");
    // A tracer sees every statement, which keeps them on this thread.
    single.tracer = () => {};
    await importHistory(single, dir.path("repo/data.json"), { ids: ["id"], reappearAsNew });
    assert.deepEqual(contentOf(threaded), contentOf(single));
  });
}

test("a write that fails on the second thread loses nothing", (dir) => {
  const hashes = scrape(dir);
  dir.ok([...command, "--branch", hashes[0]]);
  dir.setup(
    "h.db",
    `create trigger stop before insert on item_version when new._commit = 22
    begin select raise(abort, 'no more versions'); end`,
  );
  dir.fails(command, /no more versions/);
  const [[commits, newest]] = dir.arrays(
    "h.db",
    "select count(*), (select max(_commit) from item_version) from commits",
  );
  assert.ok(commits === newest && commits < 22);
  dir.setup("h.db", "drop trigger stop");
  dir.ok(command);
  assert.deepEqual(dir.arrays("h.db", "select count(*) from commits"), [[24]]);
  assert.deepEqual(dir.arrays("h.db", "pragma integrity_check"), [["ok"]]);
});
