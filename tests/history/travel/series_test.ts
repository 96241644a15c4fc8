import assert from "node:assert/strict";
import { SaxesParser } from "saxes";
import { History, recordSnapshot } from "../../../src/history/mod.ts";
import { Connection } from "../../../src/sqlite/connection.ts";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const VERSIONS = [
  [{ id: 1, city: "Elm", homes: 10 }, { id: 2, city: "Oak <&>", homes: 5 }],
  [{ id: 1, city: "Elm", homes: 250 }],
  "",
  [{ id: 2, city: "Oak <&>", homes: 5 }, { id: 1, city: "Elm", homes: 250 }],
];

/** One version a day, from 1 January 2024. */
async function daily(connection, contents, options = {}) {
  for (const [i, content] of contents.entries()) {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    await recordSnapshot(connection, text, { ids: ["id"], at: `2024-01-0${i + 1}`, ...options });
  }
  return new History(connection);
}

test("series prints, saves and draws", (dir) => {
  const { sql } = imported(dir, VERSIONS);
  const series = ["series", "h.db", "--sum", "HOMES", "--by", "city"];
  assert.deepEqual(dir.ok([...series, "--flows", "--csv"]).trim().split(/\r?\n/), [
    "period,city,count,sum_homes,added,changed,removed",
    "2024-01-01,Elm,1,10,1,0,0",
    "2024-01-01,Oak <&>,1,5,1,0,0",
    "2024-01-02,Elm,1,250,0,1,0",
    "2024-01-02,Oak <&>,0,0,0,0,1",
    "2024-01-03,Elm,1,250,0,0,0",
    "2024-01-04,Elm,1,250,0,0,0",
    "2024-01-04,Oak <&>,1,5,1,0,0",
  ]);
  dir.ok([...series, "--every", "year", "--save", "totals"]);
  assert.deepEqual(sql("select * from totals where sum_homes > '9'"), [["2024", "Elm", 1, 250]]);
  dir.fails([...series, "--save", "totals"], /already exists/);
  dir.fails([...series, "--save", "other", "--csv"], /--csv does nothing/, { code: 2 });
  assert.match(
    dir.ok(["series", "--chart", "h.db"]),
    /^count\n2 ┤█+ +█+\n[^]*2024-01-01 +2024-01-04\n$/,
  );
  dir.ok([...series, "--chart", "homes.svg"]);
  const [parser, texts] = [new SaxesParser(), []];
  parser.on("text", (text) => texts.push(text));
  parser.write(dir.read("homes.svg")).close();
  assert.ok(texts.includes("sum_homes by city") && texts.includes("Oak <&>"));
  assert.equal(dir.read("homes.svg").match(/<path class="line/g).length, 2);
});

Deno.test("--from and --to choose whole periods, in the time zone", async () => {
  using connection = new Connection();
  const history = await daily(connection, VERSIONS);
  const rows = (options) => [...history.series(options).rows];
  assert.deepEqual(rows({ timezone: "America/New_York", from: "2020-01-01", to: "2024-01-01" }), [
    ["2023-12-31", 2],
    ["2024-01-01", 1],
  ]);
  assert.deepEqual(rows({ from: "2024-01-05", to: "2024-01-05" }), [["2024-01-05", 2]]);
  assert.deepEqual(rows({ every: "week", to: "first" }), [["2024-01-01", 2]]);
  const night = { every: "hour", timezone: "America/New_York", from: "2024-11-03T00:30" };
  assert.deepEqual(rows({ ...night, to: "2024-11-03T02:00" }).map(([period]) => period.slice(11)), [
    "00:00:00-04:00",
    "01:00:00-04:00",
    "01:00:00-05:00",
    "02:00:00-05:00",
  ]);
  assert.deepEqual(rows({ to: "2023-01-01" }), []);
  assert.throws(() => rows({ from: "latest", to: "first" }), /later than --to/);
  assert.throws(() => rows({ timezone: "new york" }), /Did you mean "America\/New_York"/);
});

Deno.test("the numbers of a CSV file are totalled and compared as numbers", async () => {
  using connection = new Connection();
  const csv = "id,cases,zip,day\n1,99,007,2024-02-01\n2,100,7,2024-10-01\n3,n/a,8,\n4,,9,\n";
  const history = await daily(connection, [csv], { name: "a.csv" });
  const notes = [];
  const row = (options) =>
    [...history.series({ ...options, note: (text) => notes.push(text) }).rows][0].slice(1);
  const cases = ["cases"];
  assert.deepEqual(
    row({ sum: cases, avg: cases, min: cases, max: [...cases, "day"] }),
    [4, 199, 99.5, 99, 100, "2024-10-01"],
  );
  assert.deepEqual(notes, ['values of "cases" that are not numbers, such as "n/a", are left out']);
  for (
    const [where, count] of [
      ["cases > 99", 1],
      ["100 > cases", 1],
      ["cases >= '99'", 2],
      ["cases between 9 and 1000 -- both", 2],
      ["cases > id", 2],
      ["cases != 99", 3],
      ["cases in (99, 100)", 2],
      ["zip = '007'", 1],
      ["day > '2024-03'", 1],
    ]
  ) assert.deepEqual(row({ where }), [count], where);
});

Deno.test("a value that has left leaves no rounding error, and large integers stay exact", async () => {
  using connection = new Connection();
  const history = await daily(connection, [
    '[{"id": 1, "n": 0.1}, {"id": 2, "n": 1e18}]',
    '[{"id": 1, "n": 0.1}]',
    '[{"id": 1, "n": 9007199254740993}, {"id": 2, "n": 2}]',
  ]);
  const sums = [...history.series({ sum: ["n"] }).rows].map((row) => row[2]);
  assert.deepEqual(sums, [1e18, 0.1, 9007199254740995n]);
});

Deno.test("keys inside JSON can be totalled, and names never collide", async () => {
  using connection = new Connection();
  const history = await daily(connection, [[{ id: 1, count: "x", place: { homes: 4 } }]]);
  const { columns, rows } = history.series({ by: ["count"], sum: ["place.homes"] });
  assert.deepEqual(columns, ["period", "count_2", "count", "sum_place.homes"]);
  assert.deepEqual([...rows], [["2024-01-01", "x", 1, 4]]);
  assert.throws(() => history.series({ sum: ["place.home"] }), /No value of "place" has "home"/);
});

Deno.test("a wrong column or condition is named, with the nearest match", async () => {
  using connection = new Connection();
  const history = await daily(connection, VERSIONS);
  for (
    const [options, message] of [
      [{ by: ["citty"] }, /no column "citty". Did you mean "city"/],
      [{ sum: ["city"] }, /--sum needs numbers, and "city" holds none/],
      [{ where: "home > 1" }, /--where "home > 1".*no column "home". Did you mean "homes"/],
      [{ where: '"home" > 1' }, /no column "home"/],
      [{ where: 'city = "Elm"' }, /single quotes: 'Elm'/],
      [{ where: "'city' = 'Elm'" }, /double quotes: "city"/],
      [{ where: "homes > '2024-01-01'" }, /"homes" holds numbers, and '2024-01-01' is not one/],
      [{ where: "homes >" }, /--where "homes >".*syntax error/],
      [{ where: "count(*) > 1" }, /misuse of aggregate/],
      [{ where: "1) or (1" }, /one SQL expression/],
    ]
  ) assert.throws(() => history.series(options), message);
});
