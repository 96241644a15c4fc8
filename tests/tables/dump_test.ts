import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Connection } from "../../src/sqlite/connection.ts";
import { dumpStatements } from "../../src/tables/describe/dump.ts";
import { anyCell, picture, RICH_SCHEMA, richAnswers } from "../helpers/cells.ts";
import { isInstalled } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

test("dump prints plain SQL for a plain database", (dir) => {
  dir.setup("d.db", "create table t (a, b); insert into t values ('it''s', null), (1.5, x'ff')");
  assert.equal(
    dir.ok(["dump", "d.db"]),
    `BEGIN TRANSACTION;
CREATE TABLE t (a, b);
INSERT INTO "t" VALUES('it''s',NULL);
INSERT INTO "t" VALUES(1.5,X'FF');
COMMIT;
`,
  );
});

const RESTORERS = {
  "a connection": (dir, sql) => dir.setup("copy.db", sql),
  "the sqlite3 shell": (dir, stdin) =>
    assert.equal(dir.exec(["sqlite3", "copy.db"], { stdin }).stderr, ""),
};

for (const [name, restore] of Object.entries(RESTORERS)) {
  test(`${name} restores everything from a dump`, (dir) => {
    restore(dir, dir.ok(["dump", dir.setup("d.db", RICH_SCHEMA)]));
    using original = dir.open("d.db");
    using copy = dir.open("copy.db");
    assert.deepEqual(picture(copy), picture(original));
    assert.deepEqual(richAnswers(copy), richAnswers(original));
  }, { ignore: name.includes("shell") && !isInstalled("sqlite3") });
}

Deno.test("any values survive a dump", async () => {
  await fc.assert(
    fc.property(fc.array(anyCell, { minLength: 20 }), (cells) => {
      using original = new Connection();
      using copy = new Connection();
      original.exec("create table t (a)");
      for (const cell of cells) original.run("insert into t values (?)", [cell]);
      copy.exec([...dumpStatements(original)].join("\n"));
      assert.deepEqual([...copy.arrays("select a from t")].flat(), cells);
    }),
    { seed: 1, numRuns: 300 },
  );
});
