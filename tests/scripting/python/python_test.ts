import assert from "node:assert/strict";
import * as fc from "fast-check";
import { float } from "../../../src/base/value.ts";
import { pythonRecordConverter } from "../../../src/scripting/python/converters.ts";
import { addProgram, isInstalled, runUnder } from "../../helpers/programs.ts";
import { Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const withPython = { ignore: !isInstalled("python3") };
const pythonTest = (name, body) => test(name, body, withPython);
const convert = (...words) => ["convert", "a.db", "t", ...words, "--python"];
const insert = (...words) => ["insert", "a.db", "t", ...words, "--python"];
const table = (dir, columns = "*") => dir.arrays("a.db", `select ${columns} from t`);
const WORDS = "create table t (a text); insert into t values ('1'), ('two'), ('3')";

Deno.test("any value goes to Python and back unchanged", {
  ...withPython,
  sanitizeResources: false,
  sanitizeOps: false,
}, async () => {
  const program = { code: "row", parameter: "row", imports: [], advice: "" };
  const converter = await pythonRecordConverter(program, {});
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(null, true, "\ud83d", "\0", 2n ** 63n - 1n, -(2n ** 63n), 1e21, 1e16),
      fc.string({ unit: "binary" }),
      fc.maxSafeInteger(),
      fc.double({ noNaN: true }).map(float),
      fc.uint8Array(),
      fc.array(tie("value")),
      fc.array(fc.tuple(fc.string(), tie("value"))).map((entries) => new Map(entries)),
    ),
  }));
  fc.assert(
    fc.property(fc.array(value), (values) => {
      const records = values.map((one) => ({ keys: ["a"], values: [one] }));
      assert.deepEqual([...converter.convert(records)].flat(), records);
    }),
    { seed: 1, numRuns: 200 },
  );
});

pythonTest("convert gives Python each type, and stores each", (dir) => {
  const values = "(1.0), (9223372036854775807), (x'00ff'), (null), ('é')";
  dir.setup("a.db", `create table t (a); insert into t values ${values}`);
  dir.ok(convert("a", "type(value).__name__", "--output", "type"));
  dir.ok(convert("a", "int(value) if isinstance(value, float) else value"));
  assert.deepEqual(table(dir, "quote(a), type"), [
    ["1", "float"],
    ["9223372036854775807", "int"],
    ["X'00FF'", "bytes"],
    ["NULL", "NoneType"],
    ["'é'", "str"],
  ]);
  const code = `
    from datetime import date
    from decimal import Decimal
    return {"day": date(2020, 1, 2), "sum": Decimal("2"), "list": ("é", 10 ** 20), "yes": True}`;
  dir.ok(convert("a", code, "--multi", "--drop"));
  assert.deepEqual(table(dir, "day, quote(sum), list, yes")[0], [
    "2020-01-02",
    "2.0",
    '["é", 100000000000000000000]',
    1,
  ]);
});

pythonTest("the code may be a script, a function or a module's, and may print", (dir) => {
  dir.setup("a.db", "create table t (a, b); insert into t values ('p', 'q'), ('r', 's')");
  dir.write("shout.py", "def loud(text): return text + '!'");
  dir.write("struct.py", "raise SystemExit('a file in the folder hid a standard module')");
  const counts =
    "n = 0\ndef convert(value):\n  global n\n  n += 1\n  print(n)\n  return f'{value}{n}'";
  assert.equal(dir.ok(convert("a", "b", "-"), { stdin: counts }), "1\n2\n3\n4\n");
  dir.ok(convert("a", "str.upper"));
  dir.ok(convert("b", "shout.loud(value)", "--import", "shout"));
  assert.match(dir.ok(convert("a", "value[::-1]", "--dry-run")), /^P1\n --- becomes:\n1P\n/);
  assert.deepEqual(table(dir), [["P1", "q2!"], ["R3", "s4!"]]);
});

pythonTest("the recipes read each column in one order, even if the code catches errors", (dir) => {
  dir.setup(
    "a.db",
    `create table t (a, b, c); insert into t values
     ('03/04/2020', '03/04/2020', '1; 2'), ('25/04/2020', '04/25/2020', null), ('soon', '', null)`,
  );
  dir.ok(convert("a", "b", "try:\n  return r.parsedate(value)\nexcept ValueError:\n  return '?'"));
  dir.ok(convert("a", "r.parsedatetime(value, errors=r.IGNORE)"));
  dir.ok(convert("c", 'r.jsonsplit(value, ";", type=float)'));
  assert.deepEqual(table(dir), [
    ["2020-04-03T00:00:00", "2020-03-04", "[1.0, 2.0]"],
    ["2020-04-25T00:00:00", "2020-04-25", null],
    ["?", "", null],
  ]);
});

pythonTest("a failure names the line and the value, and changes nothing", (dir) => {
  dir.setup("a.db", WORDS);
  for (
    const [pattern, ...words] of [
      [
        /"two" in "a": .*ValueError.*\n {2}line 2 of the code: return int/,
        "x = 1\nreturn int(value) + x",
      ],
      [/not valid Python: .*\n {2}line 1/, "value +"],
      [/lack a `return`/, "value = value.upper()\nprint(value)"],
      [/SystemExit/, "import sys; sys.exit(0)"],
      [/Python ended before/, "import os; os._exit(0)"],
      [/<map object.*cannot be stored/, "map(str, value)"],
      [/must return a Python dictionary - returned: '1'/, "value", "--multi"],
      [/Cannot import no_such_module/, "value", "--import", "no_such_module"],
    ]
  ) dir.fails(convert("a", ...words), pattern);
  const env = { ...addProgram(dir, "python3", "exit 3"), STRATA_PYTHON: "" };
  dir.fails(convert("a", "value"), /python3 ended at once with exit code 3/, { env });
  assert.deepEqual(table(dir).flat(), ["1", "two", "3"]);
});

pythonTest("Ctrl-C ends both processes quietly, and changes nothing", (dir) => {
  dir.setup("a.db", WORDS);
  const interrupts = "import os, time\nos.kill(os.getppid(), 2)\nos.kill(os.getpid(), 2)\nreturn 1";
  const { code, stderr } = dir.run(convert("a", interrupts));
  assert.notEqual(code, 0);
  assert.equal(stderr, "");
  assert.deepEqual(table(dir).flat(), ["1", "two", "3"]);
});

pythonTest("--convert edits, replaces and drops rows, past the end of a batch", (dir) => {
  dir.write("n.csv", `n\n${Array.from({ length: 600 }, (_, i) => i).join("\n")}\n`);
  const fails = ["--convert", 'row["x"] = 1 / (int(row["n"]) - 300)'];
  dir.fails(insert("n.csv", ...fails), /line 302: .*"300".*ZeroDivisionError/);
  assert.equal(dir.exists("a.db"), false);
  dir.ok(insert("n.csv", "--convert", 'row["half"] = int(row["n"]) / 2'));
  dir.ok(insert("n.csv", "--convert", 'if row["n"] == "599": yield {"n": -1}'));
  dir.ok(insert("-", "--lines", "--convert", '{"n": -len(line)}'), { stdin: "ab\n" });
  dir.ok(insert("-", "--text", "--convert", '({"n": int(n)} for n in text.split())'), {
    stdin: "-3 -4",
  });
  assert.deepEqual(table(dir, "count(*), sum(half), sum(min(n, 0))"), [[604, 89850, -10]]);
});

pythonTest("--code gives rows, and is asked for no more than are wanted", (dir) => {
  dir.write(
    "rows.py",
    "log = open('log', 'w')\ndef rows():\n  row = {}\n  for row['n'] in range(5000):\n    log.write('.')\n    yield row",
  );
  dir.ok(["insert", "a.db", "t", "--code", "rows.py", "--stop-after", "1500"]);
  assert.equal(dir.read("log").length, 1500);
  dir.fails(insert("--code", "def rows():\n  yield {'n': 1}\n  1 / 0"), /row 2: .*\n {2}line 3/);
  assert.deepEqual(table(dir, "count(distinct n), count(*)"), [[1500, 1500]]);
});

pythonTest("--functions defines SQL functions", (dir) => {
  const code =
    "def half(n, by=2): return n / by\ndef kinds(*all): return [type(x).__name__ for x in all]";
  const query = (
    sql,
  ) => [":memory:", sql, "--functions", code, "--functions", "const one = () => 1"];
  assert.equal(
    dir.ok([...query("select half(4), half(one(), 4), kinds(1.0, x'00')"), "--arrays"]),
    '[[2.0, 0.25, "[\\"float\\", \\"bytes\\"]"]]\n',
  );
  dir.fails(query("select half(1, 0)"), /half\(\): given 1, 0: .*ZeroDivisionError.*\n {2}line 1/);
  dir.setup("a.db", "create table t (a)");
  const sql = "insert into t values (half(:n))";
  dir.ok(
    ["bulk", "a.db", sql, "-", "--functions", code, "--convert", 'row["n"] += 1', "--python"],
    {
      stdin: '[{"n": 4}]',
    },
  );
  assert.deepEqual(table(dir), [[2.5]]);
});

pythonTest("history gives Python the file's bytes", (dir) => {
  new Repo(dir).versions("d.xml", ['<l><i id="a" n="1"/></l>', "<l", '<l><i id="a" n="2"/></l>']);
  const code = `
    for item in xml.etree.ElementTree.fromstring(content):
        yield {"id": item.get("id"), "n": float(item.get("n")), "first": content[:1]}
    `;
  const words = [
    "file",
    "a.db",
    "repo/d.xml",
    "--id",
    "id",
    "--import",
    "xml.etree.ElementTree",
    "--convert",
    code,
  ];
  assert.match(
    runUnder(dir, "git-history", words).stderr,
    /^Error: d.xml at .*ParseError.*\n {2}line 2/,
  );
  assert.equal(runUnder(dir, "git-history", [...words, "--skip-errors"]).code, 0);
  assert.deepEqual(dir.arrays("a.db", "select quote(n), quote(first) from item_version"), [
    ["1.0", "X'3C'"],
    ["2.0", "NULL"],
  ]);
  const either = ["--convert", '{"id": 1, "c": content[0]}'];
  dir.ok(["history", "b.db", "repo/d.xml", "--id", "id", ...either, "--python"]);
  runUnder(dir, "git-history", ["file", "c.db", "repo/d.xml", "--id", "id", ...either]);
  runUnder(dir, "git-history", ["file", "d.db", "repo/d.xml", "--id", "id", ...either, "--js"]);
  const stored = ["b", "c", "d"].map((name) =>
    dir.arrays(`${name}.db`, "select c from item")[0][0]
  );
  assert.deepEqual(stored, [60, 60, "<"]);
});
