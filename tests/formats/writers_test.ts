import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { parseJson } from "../../src/formats/read/json-value.ts";
import { CsvWriter } from "../../src/formats/write/csv.ts";
import { JsonWriter } from "../../src/formats/write/json.ts";
import { writeStatement } from "../../src/formats/write/row-writer.ts";
import { TABLE_STYLES } from "../../src/formats/write/table-styles.ts";
import { TableWriter } from "../../src/formats/write/table.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { anyCell } from "../helpers/cells.ts";
import { test } from "../helpers/workdir.ts";

async function written(makeWriter, fill) {
  let text = "";
  const writer = makeWriter((bytes) => text += new TextDecoder().decode(bytes));
  fill(writer);
  await writer.end();
  return text;
}

const NAMES = ["a", "b"];
const WRITERS = [
  (sink) => new CsvWriter(sink, NAMES),
  (sink) => new CsvWriter(sink, NAMES, { tabs: true }),
  (sink) => new JsonWriter(sink, NAMES),
  (sink) => new JsonWriter(sink, NAMES, { lines: true, arrays: true, ascii: true }),
];

Deno.test("bytes copied from SQLite equal those made from values, and JSON reads back", async () => {
  using db = new Connection();
  using select = db.prepare("select ?, ?");
  const long = 'é"'.repeat(50_000);
  await fc.assert(
    fc.asyncProperty(anyCell, anyCell, async (a, b) => {
      const row = [a, b];
      for (const makeWriter of WRITERS) {
        select.bind(row);
        assert.equal(
          await written(makeWriter, (writer) => writeStatement(writer, select)),
          await written(makeWriter, (writer) => writer.write(row)),
        );
      }
      if (row.some((cell) => cell instanceof Uint8Array)) return;
      assert.deepEqual(parseJson(await written(WRITERS[3], (writer) => writer.write(row))), row);
    }),
    { seed: 1, numRuns: 1500, examples: [[long, 2147483647], [0.0001, -999999999.999999]] },
  );
});

Deno.test("text that is not UTF-8 still gives valid JSON", () => {
  using db = new Connection();
  for (const hex of ["ff", "c0af", "e080af", "eda080", "f4908080", "e697"]) {
    using select = db.prepare(`select cast(x'${hex}' as text), 1`);
    const chunks = [];
    const writer = WRITERS[2]((bytes) => chunks.push(...bytes));
    writeStatement(writer, select);
    writer.end();
    const text = new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array(chunks));
    assert.equal(JSON.parse(text)[0].b, 1);
  }
});

function table(name, rows, headers = true) {
  return written(
    (sink) => new TableWriter(sink, NAMES, { style: TABLE_STYLES.get(name), headers }),
    (writer) => rows.forEach((row) => writer.write(row)),
  );
}

Deno.test("tables line up wide characters, decimal points and lines", async () => {
  assert.equal(
    await table("rounded_outline", [["日本😀", 1.5], ["e\u0301\nx", 10.25], [null, 3]]),
    `╭────────┬───────╮
│ a      │     b │
├────────┼───────┤
│ 日本😀 │  1.5  │
│ e\u0301      │ 10.25 │
│ x      │       │
│        │  3    │
╰────────┴───────╯
`,
  );
});

Deno.test("markup styles escape their cells", async () => {
  const rows = [["<a&_>", 1]];
  assert.equal(await table("pipe", rows), "| a     |   b |\n|:------|----:|\n| <a&_> |   1 |\n");
  assert.match(await table("html", rows), /<td>&lt;a&amp;_&gt;<\/td>/);
  assert.match(await table("latex", rows), /\\ensuremath\{<\}a\\&\\_/);
});

Deno.test("no style loses a digit, and each can leave out its header", async () => {
  const rows = [[1234567.891, "007"], [9007199254740993n, "1.50"], [0.1 + 0.2, 1.5]];
  for (const name of TABLE_STYLES.keys()) {
    const text = await table(name, rows);
    for (const cell of rows.flat()) assert.ok(text.includes(`${cell}`), `${cell} in ${name}`);
    assert.match(text, /\sb\b/, name);
    assert.doesNotMatch(await table(name, rows, false), /\sb\b/, name);
  }
});

test("an unknown --fmt is named, and falls back to simple", (dir) => {
  const { stdout, stderr } = dir.run([":memory:", "select 1 a", "--fmt", "githb"]);
  assert.equal(stdout, "  a\n---\n  1\n");
  assert.match(stderr, /Did you mean "github"/);
});

function readParquet(dir, name) {
  return parquetReadObjects({ file: Deno.readFileSync(dir.path(name)).buffer, utf8: false });
}

test("--parquet types each column by all of its values", async (dir) => {
  const sql = `select 9223372036854775807 i, 1 f, 'é' t, x'00' b, null n, 1 m
    union all select null, 1.5, null, null, null, '1'`;
  const { stderr } = dir.run([":memory:", sql, "--parquet", "o.parquet"]);
  assert.match(stderr, /column "m" .* JSON/);
  assert.deepEqual(await readParquet(dir, "o.parquet"), [
    { i: 2n ** 63n - 1n, f: 1, t: "é", b: new Uint8Array(1), n: null, m: 1 },
    { i: null, f: 1.5, t: null, b: null, n: null, m: "1" },
  ]);
});

test("--parquet keeps every kind of value in a mixed column", async (dir) => {
  const sql = `values (9223372036854775807), (-2.5), (char(65279) || 'é'), (''), (null),
    (printf('%70000d', 1))`;
  dir.run([":memory:", sql, "--parquet", "o.parquet"]);
  assert.deepEqual(
    (await readParquet(dir, "o.parquet")).map(({ column1 }) => column1),
    [2 ** 63, -2.5, "\ufeffé", "", null, "1".padStart(70000)],
  );
});

test("--parquet spans row groups", async (dir) => {
  const sql = `with recursive n(i) as (select 1 union all select i + 1 from n limit 3000)
    select iif(i < 3000, i, 0.5) i, printf('%2000d', i) t from n`;
  dir.ok([":memory:", sql, "--parquet", "o.parquet"]);
  const rows = await readParquet(dir, "o.parquet");
  assert.deepEqual([rows.length, rows[2999].i], [3000, 0.5]);
  assert.ok(rows.every(({ t }, i) => Number(t) === i + 1));
});

test("a failed --parquet keeps the old file, and a database is never its target", (dir) => {
  dir.write("o.parquet", "old");
  dir.fails([":memory:", "select json('{')", "--parquet", "o.parquet"], /malformed JSON/);
  assert.equal(dir.read("o.parquet"), "old");
  assert.equal([...Deno.readDirSync(dir.root)].length, 1);
  dir.setup("d.db", "create table t (a)");
  dir.fails(["rows", "d.db", "t", "--parquet", "d.db"], /is a SQLite database/, { code: 2 });
});

Deno.test("in markup, a cell's text stays in its cell", async () => {
  const draw = async (name, cell) => {
    const style = TABLE_STYLES.get(name);
    return await written(
      (sink) => new TableWriter(sink, ["x"], { style }),
      (writer) => writer.write([cell]),
    );
  };
  for (
    const [name, cell, expected] of [
      ["github", "a|b\r\nc\\|</td>", "a\\|b<br>c\\\\\\|&lt;/td>"],
      ["github", "[a](b) <b>c</b>", "[a](b) <b>c</b>"],
      ["pipe", "a|b\nc", "a\\|b<br>c"],
      ["pipe", new Uint8Array([0x7c, 0xff]), "b'\\|\\xff'"],
      ["orgtbl", "a|b\nc", "a\\vert{}b c"],
      ["jira", "a|b\n[c|d]", "a\\|b \\\\ [c|d]"],
      ["mediawiki", "a||b\n|-[[c|d]]", "a&#124;&#124;b<br>&#124;-[[c|d]]"],
      ["moinmoin", "a||b\nc", "a|``|b<<BR>>c"],
      ["textile", "a|b\nc", "a&#124;b<br>c"],
      ["youtrack", "a|b\nc", "a&#124;b<br>c"],
      ["asciidoc", "a|b\nc", "a\\|b +\nc"],
      ["tsv", "a\tb\nc", "a\\tb\\nc"],
      ["rst", "a\nb", "\na b\n"],
      ["latex", "[a]\n\nb", "{}[a]  b"],
    ]
  ) {
    const table = await draw(name, cell);
    assert.ok(table.includes(expected), `${name}:\n${table}`);
  }
});
