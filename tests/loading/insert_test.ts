import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { HAS_TERMINAL, NEEDS_UNIX, onTerminal, STRATA_WORDS } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

const insert = (dir, stdin, ...args) => dir.run(["insert", "a.db", "t", "-", ...args], { stdin });
function load(dir, stdin, ...args) {
  const result = insert(dir, stdin, ...args);
  assert.equal(result.code, 0, result.stderr);
  return result;
}
const fails = (dir, stdin, args, pattern) =>
  dir.fails(["insert", "a.db", "t", "-", ...args], pattern, { stdin });
const rows = (dir) => dir.arrays("a.db", "select * from t");
const schema = (dir) => dir.arrays("a.db", "select sql from sqlite_master where name = 't'")[0][0];

test("JSON makes the schema that sqlite-utils makes", (dir) => {
  const blob = '{"$base64": true, "encoded": "aGk="}';
  const json =
    `[{"id": 1, "order": 1.0, "a b": true, "tags": ["é", {"k": 1}], "n": null, "b": ${blob}}]`;
  const { stdout, stderr } = load(
    dir,
    json,
    "--pk",
    "id",
    "--not-null",
    "order",
    "--default",
    "n",
    "5",
  );
  assert.equal(stdout + stderr, "");
  assert.equal(
    schema(dir),
    `CREATE TABLE "t" (
   "id" INTEGER PRIMARY KEY,
   "order" REAL NOT NULL,
   "a b" INTEGER,
   "tags" TEXT,
   "n" TEXT DEFAULT '5',
   "b" BLOB
)`,
  );
  assert.deepEqual(rows(dir), [[1, 1, 1, '["é", {"k": 1}]', null, new Uint8Array([104, 105])]]);
});

test("CSV gets types, with --type, --strict and a compound key", (dir) => {
  const csv = "a,b,zip,none,note\n1,1.5,10001,,x\n2,,2134,,\n";
  load(dir, csv, "-c", "-d", "--type", "ZIP", "text", "--pk", "a", "--pk", "zip", "--strict");
  assert.equal(
    schema(dir),
    `CREATE TABLE "t" (
   "a" INTEGER NOT NULL,
   "b" REAL,
   "zip" TEXT NOT NULL,
   "none" INTEGER,
   "note" TEXT,
   PRIMARY KEY ("a", "zip")
) STRICT`,
  );
  assert.deepEqual(rows(dir), [[1, 1.5, "10001", null, "x"], [2, null, "2134", null, ""]]);
});

for (
  const [input, args, expected] of [
    ['{"a": 1}\n\n{"a": 2}\n', ["--nl"], [[1], [2]]],
    ['{"a": 1}\n{"a": 2}\n{"a": 3}', ["--stop-after", "2"], [[1], [2]]],
    ['{"a": {"b": 1, "c": {"d": 2}}}', ["--flatten"], [[1, 2]]],
    ['{"data": {"items": [{"a": 1}, {"a": 2}]}}', ["--path", "data.items"], [[1], [2]]],
    ["a\tb\n1\tx,y\n", ["--tsv"], [[1, "x,y"]]],
    ["a,b\n1,\n,x\n2,\n", ["--csv", "--empty-null"], [[1, null], [null, "x"], [2, null]]],
    ["a,b\n1,2\n", ["--no-detect-types"], [["1", "2"]]],
    ["1,2\n3,4\n", ["--no-headers"], [[1, 2], [3, 4]]],
    ["a:b\n|x:y|:2\n", ["--delimiter", ":", "--quotechar", "|"], [["x:y", 2]]],
    ["a;b\nx;2\n", ["--sniff"], [["x", 2]]],
    ["title\nmore,title\na,b\n1,2\n", ["--skip-rows", "2"], [[1, 2]]],
    ["a,b\n1,x\0y\n", ["--csv"], [[1, "x\0y"]]],
    [new Uint8Array([97, 10, 0xa4, 10]), ["--csv", "--encoding", "iso-8859-15"], [["€"]]],
    [Buffer.from("a;b\nø;2\n", "utf16le"), ["--encoding", "utf-16-le"], [["ø", 2]]],
    [`rowid,text\n7,"it's 'a', ""b"""\n`, ["--csv"], [[7, `it's 'a', "b"`]]],
    [gzipSync("a,b\n1,2\n"), [], [[1, 2]]],
    ["- a: no\n  b: 1.5\n", ["--yaml"], [["no", 1.5]]],
    ['<r><i n="x"/><i n="y"/></r>', ["--xml"], [["x"], ["y"]]],
    [" one \r\n\ntwo", ["--lines"], [[" one "], [""], ["two"]]],
    ["one\r\ntwo\n", ["--text"], [["one\r\ntwo\n"]]],
    ['{"a": 1}', ["--hash-id", "id"], [["9f89c740ceb46d7418c924a78ac57941d5e96520", 1]]],
    ['{"a": 1, "b": 2}', ["--hash-id-column", "a"], [[
      "9f89c740ceb46d7418c924a78ac57941d5e96520",
      1,
      2,
    ]]],
    ['{"a": 1}', ["--convert", "row.b = [row.a]"], [[1, "[1]"]]],
    ['{"a": 1}\n{"a": 2}', ["--convert", "row.a === 1 ? [] : [row, row]"], [[2], [2]]],
    ["a,b\n1,007\n2,\n", ["--convert", "row.c = row.a / 2"], [[1, "007", 0.5], [2, "", 1]]],
    ["a b\n", ["--lines", "--convert", "({n: line.length})"], [[3]]],
    ["a b", ["--text", "--convert", "for (const w of text.split(' ')) yield {w}"], [["a"], ["b"]]],
    ["a/b", ["--lines", "--import", "path", "--convert", "{n: path.basename(line)}"], [["b"]]],
    ['{"d": "5 Oct 2021"}', ["--convert", "row.d = r.parsedate(row.d)"], [["2021-10-05"]]],
  ]
) {
  test(`insert ${args.join(" ")}`, (dir) => {
    load(dir, input, ...args);
    assert.deepEqual(rows(dir), expected);
  });
}

test("--convert keeps whole floats and the order of integer-like keys", (dir) => {
  load(
    dir,
    '{"name": "x", "2024": 1.0, "__proto__": {"9": 2.0, "1": 3}}',
    "--convert",
    "row.z = 1",
  );
  assert.match(schema(dir), /"name" TEXT,\s+"2024" REAL,\s+"__proto__" TEXT,\s+"z" INTEGER/);
  assert.deepEqual(rows(dir), [["x", 1, '{"9": 2.0, "1": 3}', 1]]);
});

test("--code takes an array, a generator or a module", (dir) => {
  dir.write("rows.js", "export async function* rows() { yield await Promise.resolve({id: 3}) }");
  for (const code of ["const rows = [{id: 1}]", "function* rows() { yield {id: 2} }", "rows.js"]) {
    dir.ok(["insert", "a.db", "t", "--code", code, "--pk", "id"]);
  }
  assert.deepEqual(rows(dir), [[1], [2], [3]]);
  dir.fails(["insert", "a.db", "t", "--code", "const x = 1"], /must define a 'rows'/);
  const throws = "function* rows() { yield {id: 4}; throw new Error('no more') }";
  dir.fails(["insert", "a.db", "t", "--code", throws], /the code threw Error: no more/);
  assert.equal(rows(dir).length, 3);
});

test("--ignore, --replace, --truncate, --alter and --analyze", (dir) => {
  load(dir, '[{"id": 1, "a": "x"}, {"id": 2, "a": "x"}]', "--pk", "id");
  load(dir, '[{"id": 1, "a": "y"}, {"id": 3, "a": "y"}]', "--ignore");
  load(dir, '{"id": 2}', "--replace");
  assert.deepEqual(rows(dir), [[1, "x"], [2, null], [3, "y"]]);
  fails(
    dir,
    '{"id": 9}\n{"id": 8, "b": 1.5}',
    [],
    /table t has no column named b[^]*line 2[^]*--alter/,
  );
  load(dir, '{"id": 9, "b": 1.5}', "--alter", "--truncate", "--analyze");
  assert.deepEqual(rows(dir), [[9, null, 1.5]]);
  assert.deepEqual(dir.arrays("a.db", "select tbl, stat from sqlite_stat1"), [["t", "1"]]);
});

test("a terminal is told what became of the rows", (dir) => {
  load(dir, '{"id": 1}', "--pk", "id");
  dir.write("rows.csv", "id\n1\n2\n");
  const runs = ["--ignore", "--replace", "--replace --silent"]
    .map((flags) => `${STRATA_WORDS} insert a.db t rows.csv ${flags}`);
  assert.equal(
    onTerminal(dir, runs.join("; ")),
    "t: 1 row inserted, 1 ignored\r\nt: 0 rows inserted, 2 replaced\r\n",
  );
}, { ignore: !HAS_TERMINAL });

test("a bad row is named, and the table stays as it was, with --truncate too", (dir) => {
  load(dir, "id,a\n1,kept\n", "--pk", "id");
  const lines = Array.from({ length: 3000 }, (_, i) => `${i === 2345 ? 7 : i},"two\nlines"\n`);
  dir.write("rows.csv", "id,a\n" + lines.join(""));
  dir.fails(
    ["insert", "a.db", "t", "rows.csv", "--truncate"],
    /^Error: rows.csv: line 4692: UNIQUE constraint failed: t.id/,
  );
  fails(dir, '{"id": 2}\n{"id": }\n', ["--nl", "--truncate"], /line 2/);
  fails(
    dir,
    '{"id": 2}\n{}',
    ["--convert", "row.id.toFixed()"],
    /line 2: the code threw TypeError/,
  );
  fails(dir, '{"id": 2}', ["--convert", "row.id > 5 ? row : null"], /Return \[\] for no row/);
  assert.deepEqual(rows(dir), [[1, "kept"]]);
});

test("a failed download neither empties the table nor passes for success", (dir) => {
  load(dir, '{"a": 1}');
  fails(dir, "", ["--truncate"], /empty/);
  fails(dir, "", ["--truncate", "--csv"], /empty/);
  fails(dir, "Not Found\n", ["--truncate"], /an error message/);
  assert.deepEqual(rows(dir), [[1]]);
  load(dir, "[]", "--truncate");
  assert.deepEqual(rows(dir), []);
});

test("a failure leaves no new database behind", (dir) => {
  fails(dir, '[{"id": 1}, {"id": 1}]', ["--pk", "id"], /UNIQUE/);
  assert.equal(dir.exists("a.db"), false);
});

test("options that contradict each other", (dir) => {
  fails(dir, "{}", ["--nl", "--csv"], /just one of/);
  fails(dir, "{}", ["--csv", "--flatten"], /--flatten cannot/);
  fails(dir, "{}", ["--nl", "--empty-null"], /--empty-null can only/);
  fails(dir, "{}", ["--ignore", "--replace"], /not both/);
  fails(dir, "{}", ["--code", "const rows = []"], /with a FILE/);
  dir.fails(["insert", "a.db", "t", "missing.csv"], /does not exist/, { code: 2 });
});

test("an object around the records is one row, with a hint at --path", (dir) => {
  assert.match(load(dir, '{"Version": 5, "List": [{"a": 1}]}').stderr, /--path List/);
  assert.deepEqual(rows(dir), [[5, '[{"a": 1}]']]);
});

for (
  const [format, first, second, streamed, ended] of [
    ["--nl", '{"a": 1}\n', '{"a": "007"}\n', [[1]], [["1"], ["007"]]],
    ["--csv", "a,b\n1.50,1\n", "x,2\n", [["1.50", "1"]], [["1.50", 1], ["x", 2]]],
  ]
) {
  test(`--batch-size commits while a ${format} pipe is still open`, async (dir) => {
    const args = ["insert", "a.db", "t", "-", format, "--batch-size", "1"];
    const child = dir.spawn(args, { stdin: "piped" });
    const pipe = child.stdin.getWriter();
    try {
      await pipe.write(new TextEncoder().encode(first));
      for (
        let i = 0;
        i < 1000 && dir.arrays("a.db", "select 1 from sqlite_master").length === 0;
        i++
      ) {
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      assert.deepEqual(rows(dir), streamed);
      // No lock is held between batches.
      dir.setup("a.db", "create index by_a on t (a)");
      await pipe.write(new TextEncoder().encode(second));
    } finally {
      await pipe.close();
      assert.equal((await child.output()).code, 0);
    }
    assert.deepEqual(rows(dir), ended);
    assert.equal(dir.arrays("a.db", "select 1 from sqlite_master where name = 'by_a'").length, 1);
  });
}

test("--batch-size keeps the batches before a bad row", (dir) => {
  fails(
    dir,
    '[{"id": 1}, {"id": 2}, {"id": 3}, {"id": 1}]',
    ["--pk", "id", "--batch-size", "2"],
    /UNIQUE/,
  );
  assert.deepEqual(rows(dir), [[1], [2]]);
});

test("a pipe too long for memory is read again when its last row changes a type", (dir) => {
  const line = `1.50,${"x".repeat(995)}\n`;
  load(dir, "a,b\n" + line.repeat(17_000) + "n/a,y\n", "--csv");
  assert.deepEqual(dir.arrays("a.db", "select a, count(*), sum(length(b)) from t group by a"), [
    ["1.50", 17_000, 17_000 * 995],
    ["n/a", 1, 1],
  ]);
});

test("rows can be piped from one table to another of the same database", (dir) => {
  dir.setup(
    "a.db",
    `create table source as with recursive n(i) as (select 1 union all select i + 1 from n limit 20000)
     select i, printf('%300d', i) as padding from n`,
  );
  const script = `${STRATA_WORDS} rows a.db source --nl | ${STRATA_WORDS} insert a.db t - --nl`;
  assert.equal(dir.exec(["sh", "-c", script]).stderr, "");
  assert.deepEqual(dir.arrays("a.db", "select count(*) from t"), [[20000]]);
}, NEEDS_UNIX);

test("upsert changes only the given columns, and takes the table's own key", (dir) => {
  dir.setup("a.db", "create table t (id integer primary key, name text not null, age integer)");
  const upsert = (stdin, ...args) => dir.ok(["upsert", "a.db", "t", "-", ...args], { stdin });
  upsert('[{"id": 1, "name": "Cleo", "age": 4}, {"id": 2, "name": "Suna"}]');
  upsert("id,age\n1,5\n2,1\n");
  upsert('{"id": 1, "colour": "red"}', "--alter");
  assert.deepEqual(rows(dir), [[1, "Cleo", 5, "red"], [2, "Suna", 1, null]]);
  const refused = (stdin, pattern) => dir.fails(["upsert", "a.db", "t", "-"], pattern, { stdin });
  refused("id,age\n1,6\n3,1\n", /line 3: NOT NULL constraint failed: t.name/);
  refused("id,name\n1,a\n2,b\n,c\n", /line 4: .*primary key column "id"/);
  dir.fails(["upsert", "a.db", "other", "-"], /primary key[^]*--pk/, { stdin: '{"a": 1}' });
  assert.deepEqual(rows(dir), [[1, "Cleo", 5, "red"], [2, "Suna", 1, null]]);
});

test("bulk runs its SQL for each record, all or nothing", (dir) => {
  dir.setup("a.db", "create table t (id integer primary key, name text)");
  const sql = "insert into t values (:id, shout(:name))";
  const args = ["bulk", "a.db", sql, "-", "--functions", "const shout = (s) => s + '!'"];
  dir.ok(args, { stdin: "id,name,unused\n1,a,\n2,b,\n" });
  dir.fails(args, /line 2: UNIQUE/, { stdin: '{"id": 3, "name": "c"}\n{"id": 1, "name": "d"}' });
  dir.fails(args, /line 1: the record has no value for :name/, { stdin: '{"id": 3}' });
  dir.fails([...args, "--batch-size", "1"], /line 3/, { stdin: "id,name\n3,c\n3,d\n" });
  dir.fails(["bulk", "a.db", "select :id", "-"], /must change/, { stdin: "{}" });
  assert.deepEqual(rows(dir), [[1, "a!"], [2, "b!"], [3, "c!"]]);
});
