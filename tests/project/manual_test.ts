// The demo, and the manual's `console` blocks: each `$` command must print what follows it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { addProgram, NEEDS_UNIX, STRATA_WORDS } from "../helpers/programs.ts";
import { ROOT, test } from "../helpers/workdir.ts";

function runDemo(dir) {
  const result = dir.exec([
    Deno.execPath(),
    "run",
    "-A",
    "-q",
    join(ROOT, "scripts/demo.ts"),
    "demo",
  ]);
  assert.equal(result.code, 0, result.stderr);
  return result.stdout;
}

/** A command goes on after a backslash, or while a quote is open. */
function sessionsOf(page) {
  const blocks = Deno.readTextFileSync(join(ROOT, page)).matchAll(/^```console\n([^]*?)^```$/gm);
  const entry = /^\$ ((?:\\\n|'[^']*'|"[^"]*"|[^\n'"])*)\n((?:(?!\$ ).*\n)*)/gm;
  return [...blocks].flatMap(([, block]) => [...block.matchAll(entry)]);
}

test("the demo imports a history and shows a diff", (dir) => {
  assert.match(runDemo(dir), /acres: 2040 → 2110/);
  assert.equal(dir.json(["as-of", "demo/fires.db", "latest"]).length, 3);
});

test("a history in format 1 opens and is carried on", (dir) => {
  runDemo(dir);
  dir.setup("old.db", Deno.readTextFileSync(join(ROOT, "fixtures/history-format-1.sql")));
  const asOf = (db, ...args) => dir.json(["as-of", db, ...args]);
  assert.deepEqual(asOf("old.db", "latest"), asOf("demo/fires.db", "2024-07-07"));
  for (const options of [["--id", "id"], ["-n", "record"]]) {
    assert.match(
      dir.run(["history", "old.db", "demo/incidents.json", ...options]).stderr,
      /^3 commits/,
    );
  }
  assert.deepEqual(asOf("old.db", "latest", "-n", "record"), asOf("demo/fires.db", "latest"));
  const timeline = (db) =>
    dir.rows(db, "select name, acres, _valid_from from item_timeline order by 1, 3");
  assert.deepEqual(timeline("old.db"), timeline("demo/fires.db"));
});

for (const page of ["README.md", "docs/tutorial.md", "docs/history.md", "docs/time-travel.md"]) {
  test(`the examples of ${page}`, (dir) => {
    runDemo(dir);
    Deno.removeSync(dir.path("demo/fires.db"));
    const env = addProgram(dir, "strata", `exec ${STRATA_WORDS} "$@"`);
    const sessions = sessionsOf(page);
    assert.ok(sessions.length > 0);
    for (const [, command, shown] of sessions) {
      const { stdout } = dir.exec(["sh", "-c", `{ ${command}\n} 2>&1`], { env, cwd: "demo" });
      assert.equal(stdout.replaceAll("\r\n", "\n"), shown, command);
    }
  }, NEEDS_UNIX);
}
