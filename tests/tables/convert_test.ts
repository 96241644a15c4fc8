import assert from "node:assert/strict";
import * as fc from "fast-check";
import { convert } from "../../src/tables/convert/convert.ts";
import { enableFts } from "../../src/tables/fts/fts.ts";
import { choices, database, lines, refuses, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

const WORDS = "create table t (a text, b text); insert into t values ('x', 'p,q'), ('y', null)";
const run = (...words) => ["convert", "a.db", "t", ...words];
const column = (dir, name) => dir.arrays("a.db", `select ${name} from t`).flat();

test("the code may be an expression, a body, a function, a module's or on standard input", (dir) => {
  dir.setup("a.db", WORDS);
  dir.write("shout.js", "export const loud = (text) => text + '!';");
  assert.equal(dir.ok(run("a", "b", "value?.toUpperCase()")), "");
  dir.ok(
    run("a", "const twice = value + value;\nreturn twice", "--where", "a = :a", "-p", "a", "X"),
  );
  dir.ok(run("a", "shout.loud", "--import", "./shout.js"));
  dir.ok(run("a", "-", "-s"), {
    stdin: "let n = 0;\nfunction convert(value) { return value + ++n }",
  });
  dir.ok(run("b", 'r.jsonsplit(value, delimiter=",")'));
  dir.ok(run("b", "json.loads(value)?.[1]", "--import", "json"));
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [["XX!1", "Q"], ["Y!2", null]]);
});

test("json.loads keeps whole floats, long integers and the order of keys", (dir) => {
  const text =
    '{"b": 1.0, "2": [2.0, 9007199254740993, 123456789012345678901234567890], "s": "1e5"}';
  dir.setup("a.db", `create table t (a, picked); insert into t (a) values ('${text}')`);
  dir.ok(run("a", "json.dumps(json.loads(value))"));
  dir.ok(run("a", "const doc = json.loads(value); doc.s += 0; return doc"));
  dir.ok(run("a", 'json.loads(value)["b"]', "--output", "picked"));
  dir.ok(run("a", "json.loads(value)", "--multi"));
  assert.deepEqual(dir.arrays("a.db", 'select a, quote(picked), quote(b), "2" from t'), [[
    text.replace("1e5", "1e50"),
    "1.0",
    "1.0",
    "[2.0, 9007199254740993, 123456789012345678901234567890]",
  ]]);
});

test("a table long enough for a second thread is converted whole, or not at all", (dir) => {
  const mixed = "iif(i % 20000 = 0, cast(i as blob), iif(i % 9001 = 0, null, i))";
  dir.setup(
    "a.db",
    `create table t (a check (a is not 'bad'), b);
     with recursive n(i) as (select 1 union all select i + 1 from n where i < 200000)
     insert into t select ${mixed}, ${mixed} from n where i % 33333`,
  );
  const unlike = (sql) => dir.arrays("a.db", `select count(*) from t where a is not ${sql}`)[0][0];
  const negate = 'typeof value === "number" ? -value : value';
  dir.fails(run("a", `value === 199990 ? "bad" : ${negate}`), /CHECK/);
  dir.fails(run("a", `value === 199990 ? NaN : ${negate}`), /convert 199990/);
  assert.equal(unlike("b"), 0);
  dir.ok(run("a", negate));
  assert.equal(unlike("iif(typeof(b) = 'integer', -b, b)"), 0);
});

test("--dry-run shows the first values, and changes nothing", (dir) => {
  dir.setup("a.db", WORDS);
  assert.equal(
    dir.ok(run("b", "value && {n: value}", "--multi", "--dry-run")),
    'p,q\n --- becomes:\n{"n": "p,q"}\n\nNone\n --- becomes:\nNone\n\nWould affect 2 rows\n',
  );
  assert.deepEqual(column(dir, "b"), ["p,q", null]);
});

test("--output and --multi add columns, and --drop removes the old one", (dir) => {
  dir.setup("a.db", WORDS);
  dir.ok(run("a", "value.length + 0.5", "--output", "size", "--output-type", "float", "--drop"));
  dir.ok(run("b", "value && {n: 1, list: value.split(','), none: null}", "--multi", "--drop"));
  using db = dir.open("a.db");
  assert.equal(
    sqlOf(db, "t"),
    'CREATE TABLE "t" ( "size" REAL, "n" INTEGER, "list" TEXT, "none" TEXT )',
  );
  assert.deepEqual(lines(db, "select * from t"), [`1.5,1,'["p", "q"]',null`, "1.5,null,null,null"]);
});

test("each column's dates are read in one order", (dir) => {
  dir.setup(
    "a.db",
    `create table t (a, b, c); insert into t values
     ('03/04/2020', '03/04/2020', '03/04/2020'), ('25/04/2020', '04/25/2020', '')`,
  );
  const { stderr } = dir.run(run("a", "c", "r.parsedate"));
  assert.match(
    stderr,
    /^Note: .* day first, as "25.*\nNote: .* "03\/04\/2020" with the month first.*\n$/,
  );
  assert.equal(dir.run(run("b", "r.parsedate(value)")).stderr, "");
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [
    ["2020-04-03", "2020-03-04", "2020-03-04"],
    ["2020-04-25", "2020-04-25", ""],
  ]);
});

test("a failure names the value and what to do, and changes nothing", (dir) => {
  dir.setup("a.db", WORDS);
  dir.fails(run("b", "value.trim() + 1"), /convert null in "b".*\n.*--where '"b" is not null'/);
  dir.fails(run("a", "value.upper()", "--pdb", "--js"), /\n +at [^]*convert "x" in "a"/);
  dir.fails(run("a", "'r.parsedatetime(value)'"), /double quotes/);
  dir.fails(run("a", "b", "value", "--output", "c"), /more than one column/);
  dir.fails(run("a", "value", "--drop"), /--drop can only/);
  assert.deepEqual(column(dir, "b"), ["p,q", null]);
});

Deno.test("results that would lose values are refused", () => {
  using db = database(WORDS);
  for (
    const [converter, pattern, options] of [
      [() => {}, /lack a `return`/],
      [Number, /returned NaN/],
      [(value) => new Date(value), /Invalid Date/],
      [(value) => Promise.resolve(value), /promise/],
      [String, /must return an object, but it returned "x"/, { multi: true }],
      [String, /holds the results/, { output: "A", drop: true }],
      [() => null, /no columns/, { multi: true, drop: true }],
    ]
  ) refuses(db, () => convert(db, "t", "a", converter, options), pattern);
});

Deno.test("text does not lose its digits in a column of numbers", () => {
  using db = database("create table t (zip integer); insert into t values (501)");
  const pad = (value) => `${value}`.padStart(5, "0");
  refuses(db, () => convert(db, "t", "zip", pad), /"00501" would lose digits.*--output/);
  convert(db, "t", "zip", (value) => `${value}0`);
  assert.deepEqual(db.column("select zip from t"), [5010]);
});

Deno.test("nulls and false values are converted too, by each function in turn", () => {
  using db = database("create table t (a); insert into t values (0), (''), (null)");
  convert(db, "t", "a", (value) => `<${value}`);
  convert(db, "t", "a", (value) => `${value}>`);
  assert.deepEqual(db.column("select a from t"), ["<0>", "<>", "<null>"]);
});

Deno.test("values go through exactly", () => {
  const values = [
    "1.0",
    "9007199254740993",
    "x'00ff'",
    "'a' || char(0) || 'é😀'",
    "''",
    "0.1 + 0.2",
  ];
  using db = database(
    `create table t (a, copy); insert into t (a) values ${values.map((v) => `(${v})`)}`,
  );
  convert(db, "t", "a", (value) => value, { output: "copy" });
  assert.deepEqual(lines(db, "select copy from t"), lines(db, "select a from t"));
  convert(db, "t", "a", (value) => value, { output: "text" });
  assert.equal(db.column("select text from t").at(-1), "0.30000000000000004");
});

Deno.test("each row is converted once, even if that moves it", () => {
  const rows = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000)";
  for (
    const [script, where] of [
      ["create table t (a integer primary key)"],
      ["create table t (a primary key) without rowid"],
      ["create table t (a); create index i on t (a)"],
      [
        "create table t (a); create index i on t (a)",
        "a > 0 and a <= (select max(a) from t) -- all",
      ],
    ]
  ) {
    using db = database(`${script}; ${rows} insert into t select i from n`);
    const progress = [];
    convert(db, "t", "a", (value) => value + 5000, {
      where,
      progress: (...at) => progress.push(at),
    });
    assert.deepEqual(lines(db, "select min(a), max(a), count(*) from t"), ["5001,8000,3000"]);
    assert.deepEqual(progress.at(-1), [3000, 3000]);
  }
});

Deno.test("triggers fire, and ON CONFLICT removes no row", () => {
  using db = database(
    `create table t (a unique on conflict replace); insert into t values ('x'), ('y')`,
  );
  enableFts(db, "t", ["a"], { createTriggers: true });
  refuses(db, () => convert(db, "t", "a", () => "same"), /UNIQUE/);
  convert(db, "t", "a", (value) => `new ${value}`);
  assert.deepEqual(db.column("select rowid from t_fts('new')"), [1, 2]);
});

Deno.test("a column that --multi adds has a type that fits all of its values", () => {
  using db = database("create table t (a, kept); insert into t values (1, 'k'), (2, 'k')");
  const results = [{ n: 1, code: 7, kept: "new" }, new Map([["N", 1.5], ["code", "007"]])];
  convert(db, "t", "a", (value) => results[value - 1], { multi: true });
  assert.deepEqual(lines(db, "select * from t"), ["1,'new',1.0,'7'", "2,'k',1.5,'007'"]);
});

Deno.test("rows that go in blocks fare as those that go one by one", async () => {
  const odd = [
    "null",
    "2.0",
    "x'ff'",
    "9007199254740993",
    "-7",
    "'\"\\' || char(0, 31, 128512)",
    "'[1]'",
  ];
  await fc.assert(
    fc.property(choices, ({ pick, oneIn, next }) => {
      const first = pick([1, -500, "9007199254740000", "9223372036854774308"]);
      using db = database(`create table t (a, b, c, d);
        with recursive n(i) as (select 0 union all select i + 1 from n where i < 1499)
        insert into t (rowid, a, b) select ${first} + i, 'a' || i, i from n`);
      for (let i = next() % 4; i > 0; i--) {
        const where = `where b = ${next() % 1500}`;
        db.exec(oneIn(3) ? `delete from t ${where}` : `update t set a = ${pick(odd)} ${where}`);
      }
      db.exec("update t set c = a, d = b");
      const tag = (value) => typeof value === "object" ? value : `${typeof value} ${value}`;
      const expected = db.all("select c, d from t").map(({ c, d }) => ({ a: tag(c), b: tag(d) }));
      if (oneIn(2)) convert(db, "t", ["a", "b"], tag);
      else for (const name of ["a", "b"]) convert(db, "t", name, tag);
      assert.deepEqual(db.all("select a, b from t"), expected);
    }),
    { seed: 1, numRuns: 30 },
  );
});
