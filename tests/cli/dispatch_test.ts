// What all commands share: help, the version, exit codes, colour and the other tools' names.
import assert from "node:assert/strict";
import settings from "../../deno.json" with { type: "json" };
import { loadersOf } from "../../src/cli/catalog.ts";
import { catalog } from "../../src/commands/catalog.ts";
import { HAS_TERMINAL, onTerminal, runUnder, STRATA_WORDS } from "../helpers/programs.ts";
import { Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

test("--version is the version in deno.json", (dir) => {
  assert.equal(dir.ok(["--version"]), `strata, version ${settings.version}\n`);
});

test("--help lists every command by task, with history first", (dir) => {
  const help = dir.ok(["--help"]);
  const listed = [...help.matchAll(/^ {2}([a-z][\w-]*(?: [a-z]+)?) {2}/gm)].map(([, name]) => name);
  assert.deepEqual(listed, [...loadersOf(catalog).keys()]);
  assert.match(help, /history\.\n\nHistory:\n {2}survey /);
  assert.equal(dir.ok([]), help);
});

test("a command's help has its usage, examples and options", (dir) => {
  const help = dir.ok(["duplicate", "--help"]);
  assert.match(help, /^Usage: strata duplicate [^]*\nExamples:\n {2}strata duplicate [^]*--ignore/);
  assert.equal(dir.ok(["help", "duplicate"]), help);
  assert.match(dir.ok(["diffable"]), /^Usage: strata diffable COMMAND[^]*diffable load/);
});

test("a wrong command line exits with 2 and suggests what was meant", (dir) => {
  dir.setup("a.db", "create table t (x)");
  const usage = { code: 2 };
  dir.fails(["histroy"], /No such command or database: histroy. Did you mean "history"\?/, usage);
  dir.fails(["diffable", "lod"], /Did you mean "diffable load"\?/, usage);
  dir.fails(["constructor"], /No such command/, usage);
  dir.fails(["tables", "a.db", "--count"], /Did you mean "--counts"\?\nTry 'strata tables/, usage);
  dir.fails(["rows", "a.db"], /Missing argument/, usage);
  dir.fails(["tables", "missing.db"], /'missing.db' does not exist/, usage);
});

test("a failure exits with 1, and leaves stdout empty", (dir) => {
  dir.setup("a.db", "create table t (x)");
  assert.equal(dir.fails(["a.db", "select y from t"], /^Error: no such column: y/).stdout, "");
});

test("a database as the first word means query", (dir) => {
  dir.setup("plain", "create table t (x)");
  assert.deepEqual(dir.json(["plain", "select 1 as n"]), [{ n: 1 }]);
  assert.equal(dir.ok(["--raw", ":memory:", "select 2"]), "2");
});

test("a closed pipe ends a command quietly", async (dir) => {
  const sql = "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n";
  const child = dir.spawn([":memory:", `${sql} limit 5000000`, "--csv"]);
  const reader = child.stdout.getReader();
  await reader.read();
  await reader.cancel();
  assert.equal(await new Response(child.stderr).text(), "");
  assert.equal((await child.status).code, 0);
});

test("help is bold on a terminal, unless NO_COLOR is set", (dir) => {
  const help = `${STRATA_WORDS} vacuum --help`;
  assert.ok(onTerminal(dir, `unset NO_COLOR; ${help}`).includes("\x1b[1mUsage:"));
  assert.match(onTerminal(dir, `NO_COLOR=1 ${help}`), /^Usage: /);
  assert.match(dir.ok(["vacuum", "--help"], { env: { NO_COLOR: "" } }), /^Usage: /);
}, { ignore: !HAS_TERMINAL });

test("a SQLite library that cannot be loaded is named, with what to do", (dir) => {
  const env = { DENO_SQLITE_PATH: dir.path("missing.so") };
  dir.fails([":memory:", "select 1"], /No usable SQLite library[^]*DENO_SQLITE_PATH/, { env });
});

function runAs(dir, tool, args) {
  const result = runUnder(dir, tool, args);
  assert.equal(result.code, 0, result.stderr);
  return result.stdout;
}

test("under a replaced tool's name, it takes that tool's command line", (dir) => {
  runAs(dir, "csvs-to-sqlite", [dir.write("pets.csv", "id,name\n1,Cleo\n"), "pets.db"]);
  runAs(dir, "sqlite-diffable", ["dump", "pets.db", "out", "--all"]);
  assert.equal(dir.read("out/pets.ndjson"), '[1, "Cleo"]\n');
  assert.equal(runAs(dir, "sqlite-utils", ["tables", "pets.db"]), '[{"table": "pets"}]\n');

  dir.write("beta.json", {
    "pets.db": { pets: { sql: "select id as key, name as title from pets" } },
  });
  runAs(dir, "dogsheep-beta", ["index", "beta.db", "beta.json"]);
  assert.deepEqual(dir.arrays("beta.db", "select title from search_index"), [["Cleo"]]);

  new Repo(dir, ".").versions("pets.csv", [dir.read("pets.csv")]);
  runAs(dir, "git-history", ["file", "history.db", "pets.csv", "--csv", "--id", "id"]);
  assert.deepEqual(dir.arrays("history.db", "select name from item"), [["Cleo"]]);
});
