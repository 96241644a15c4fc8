import assert from "node:assert/strict";
import { HAS_TERMINAL, onTerminal, STRATA_WORDS } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

const DOGS = `create table dogs (id integer primary key, name text, weight real);
  insert into dogs values (1, 'Cléo', 4.0), (2, 'Pan, "cakes"', null)`;

test("query prints each format", (dir) => {
  dir.setup("d.db", DOGS);
  const cases = {
    "":
      '[{"id": 1, "name": "Cléo", "weight": 4.0},\n {"id": 2, "name": "Pan, \\"cakes\\"", "weight": null}]\n',
    "--nl --arrays --ascii": '[1, "Cl\\u00e9o", 4.0]\n[2, "Pan, \\"cakes\\"", null]\n',
    "--csv": 'id,name,weight\r\n1,Cléo,4.0\r\n2,"Pan, ""cakes""",\r\n',
    "--tsv --no-headers": '1\tCléo\t4.0\r\n2\t"Pan, ""cakes"""\t\r\n',
    "--fmt plain --no-headers": '1  Cléo          4\n2  Pan, "cakes"\n',
    "-r": "1",
    "--raw-lines": "1\n2\n",
  };
  for (const [options, expected] of Object.entries(cases)) {
    const words = options.split(" ").filter(Boolean);
    assert.equal(dir.ok(["d.db", "select * from dogs", ...words]), expected, options);
  }
});

test("query prints no rows, repeated names, blobs and JSON columns", (dir) => {
  const run = (...args) => dir.ok([":memory:", ...args]);
  assert.equal(run("select 1 where 0", "--nl"), "[]\n");
  assert.equal(run("select 1 a, 2 a, 3 a_2"), '[{"a": 1, "a_3": 2, "a_2": 3}]\n');
  assert.equal(run("select x'ff' b"), '[{"b": {"$base64": true, "encoded": "/w=="}}]\n');
  assert.deepEqual([...dir.run([":memory:", "select x'ff00'", "-r"]).bytes], [255, 0]);
  assert.equal(
    run(`select '{"n":[9007199254740993,1.0]}', '[1', '2'`, "--json-cols", "--arrays"),
    '[[{"n": [9007199254740993, 1.0]}, "[1", "2"]]\n',
  );
});

test("query takes parameters, attached databases and SQL on stdin", (dir) => {
  dir.setup("d.db", DOGS);
  const args = ["query", ":memory:", "-", "--attach", "o", "d.db", "-p", "id", "1"];
  const stdin = "select name from o.dogs where id = :id";
  assert.deepEqual(dir.json(args, { stdin }), [{ name: "Cléo" }]);
  dir.fails(["d.db", "select :id"], /No value was given for the parameter :id/);
  dir.fails(["d.db", "select 1", "--attach", "o", "no.db"], /does not exist/, { code: 2 });
});

test("query runs one write, and reports what it changed", (dir) => {
  dir.setup("d.db", DOGS);
  assert.deepEqual(dir.json(["d.db", "/* all */ update dogs set weight = 1"]), [{
    rows_affected: 2,
  }]);
  assert.deepEqual(dir.json(["d.db", "create table cats (id)"]), [{ rows_affected: -1 }]);
  assert.deepEqual(dir.json(["d.db", "/* nothing */"]), [{ rows_affected: -1 }]);
  dir.fails(["d.db", "delete from dogs; select 1"], /one statement at a time/);
  assert.equal(dir.ok(["d.db", "update dogs set weight = 7 returning id", "-r"]), "1");
  assert.deepEqual(dir.arrays("d.db", "select weight from dogs"), [[7], [7]]);
});

test("only a write creates a database", (dir) => {
  assert.deepEqual(dir.json(["new.db", "select 1 a"]), [{ a: 1 }]);
  dir.fails(["new.db", "select * from t"], /no such table: t \(the file new.db does not exist\)/);
  assert.equal(dir.exists("new.db"), false);
  dir.ok(["new.db", "create table t (a)"]);
  assert.equal(dir.exists("new.db"), true);
});

test("--functions takes scripts, modules, files and recipes", (dir) => {
  dir.write("f.js", "export const pair = (a, b) => [a, b];");
  const script = `const _factor = () => 2, twice = (x) => x * _factor();
    function convert(text) { return r.jsonsplit(text); }`;
  const sql = "select twice(2), convert('a,b'), pair(1, 'x'), one()";
  const sources = [script, "f.js", "export function one() { return 1 }"];
  assert.deepEqual(
    dir.json([":memory:", sql, "--arrays", ...sources.flatMap((code) => ["--functions", code])]),
    [[4, '["a", "b"]', '[1, "x"]', 1]],
  );
  const fails = (sql, code, pattern) => dir.fails([":memory:", sql, "--functions", code], pattern);
  fails("select _factor()", script, /no such function/);
  fails("select f()", "function f() { throw new Error('boom') }", /f\(\): boom/);
  fails("select 1", "missing.js", /File not found/);
});

test("rank_bm25 ranks FTS4 matches", (dir) => {
  dir.setup(
    "f.db",
    "create virtual table f using fts4(a); insert into f values ('x'), ('y'), ('z')",
  );
  const sql = "select rank_bm25(matchinfo(f, 'pcnalx')) r from f where f match 'x'";
  assert.ok(dir.json(["f.db", sql])[0].r < 0);
});

test("--excel keeps cells from becoming formulas", (dir) => {
  const sql = `select '=1+1' "@a", ' -2' b, -2 c, 'x;=1' d`;
  assert.equal(dir.ok([":memory:", sql, "--excel"]), `\ufeff'@a,b,c,d\r\n'=1+1,' -2,-2,"x;=1"\r\n`);
});

test("endless output streams, and a closed pipe ends it quietly", async (dir) => {
  const sql = "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n";
  const child = dir.spawn([":memory:", sql, "--nl"]);
  const reader = child.stdout.getReader();
  assert.match(new TextDecoder().decode((await reader.read()).value), /^\{"i": 1\}\n/);
  await reader.cancel();
  assert.equal(await new Response(child.stderr).text(), "");
  assert.equal((await child.status).code, 0);
});

test("control characters reach a pipe, but never a terminal", (dir) => {
  dir.setup(
    "e.db",
    `create table "\x1b[1m" ("\x1b[2J"); insert into "\x1b[1m" values ('\x1b]0;x\x07\x9b')`,
  );
  assert.equal(dir.ok(["rows", "e.db", "\x1b[1m", "--csv"]), "\x1b[2J\r\n\x1b]0;x\x07\x9b\r\n");
  dir.setup("e.db", `create view v as select * from "\x1b[1m"`);
  const commands = ["--csv", "-t", "--nl", "-r"].map((option) => `e.db 'select * from v' ${option}`)
    .concat("dump e.db", "schema e.db", "analyze-tables e.db");
  const shown = onTerminal(dir, commands.map((words) => `${STRATA_WORDS} ${words}`).join("; "));
  assert.match(shown, /\\x1b\]0;x\\x07\\x9b/);
  assert.doesNotMatch(shown.replaceAll("\r\n", ""), /\p{Cc}/u);
}, { ignore: !HAS_TERMINAL });

test("rows filters, sorts and pages", (dir) => {
  dir.setup("d.db", DOGS);
  const ids = (...args) =>
    dir.json(["rows", "d.db", "dogs", "-c", "ID", ...args]).map(({ id }) => id);
  assert.deepEqual(ids("-o", "id desc", "--limit", "1"), [2]);
  assert.deepEqual(ids("--offset", "1"), [2]);
  assert.deepEqual(ids("--where", "name = :n -- a comment", "-p", "n", "Cléo", "--limit", "5"), [
    1,
  ]);
  dir.fails(["rows", "d.db", "dogs", "-c", "nmae"], /no such column: dogs.nmae/);
  dir.fails(["rows", "d.db", "cats"], /no such table: cats/);
  dir.fails(["rows", "no.db", "dogs"], /does not exist/, { code: 2 });
});
