import assert from "node:assert/strict";
import * as fc from "fast-check";
import { valueTicks } from "../../src/web/views/chart/scale.ts";
import { parseInstant, timeTicks } from "../../src/web/views/chart/time.ts";
import { resultCharts } from "../../src/web/sql/result-charts.ts";
import { at, serve } from "../helpers/site.ts";
import { test } from "../helpers/workdir.ts";

const RAIN = `
  create table rain (day text, town text, mm real);
  insert into rain values ('2024-01-02', 'Leeds', 4), ('2024-01-01', 'Leeds', 1.5), ('2024-01-01', 'York', 0);
`;

test("the SQL page runs queries with named parameters", async (dir) => {
  await using site = await serve(dir, [dir.setup("w.db", RAIN), "--max-rows", "2"]);
  const sql = "select day, mm from rain where town = :town order by day";
  for (const path of ["/w.json", "/w/-/query.json"]) {
    assert.deepEqual(await site.json(at(path, { sql, town: "Leeds", _shape: "arrays" })), {
      ok: true,
      columns: ["day", "mm"],
      rows: [["2024-01-01", 1.5], ["2024-01-02", 4]],
      truncated: false,
    });
  }
  const page = await site.text(at("/w", { sql, town: "Leeds" }));
  assert.match(page, /<input name="town" value="Leeds">/);
  assert.match(page, /aria-label="Chart: mm by day, from 2024-01-01 to 2024-01-02/);
  assert.match(await site.text(at("/w", { sql })), /No rows/);
  assert.match(await site.text("/w/-/query"), /day, town, mm/);

  const all = { sql: "select town, town from rain" };
  assert.equal((await site.json(at("/w.json", all))).truncated, true);
  assert.match(await site.text(at("/w", all)), /only the first rows/);
  assert.equal(
    await site.text(at("/w.csv", all)),
    "town,town\r\nLeeds,Leeds\r\nLeeds,Leeds\r\nYork,York\r\n",
  );
  const objects = await site.json(at("/w.json", { ...all, _shape: "array" }));
  assert.deepEqual(objects[2], { town: "York", town_2: "York" });

  const failed = await site.text(at("/w", { sql: "select nope from rain" }), 400);
  assert.match(failed, /no such column: nope/);
  assert.match(failed, />\nselect nope from rain<\/textarea>/);
  assert.match(await site.text(at("/w", { sql: "select ?" }), 400), /Give each parameter a name/);

  const [, href] = /href="([^"]+)">Edit as SQL/.exec(await site.text("/w/rain?town=York&_col=mm"));
  const edited = await site.json(href.replaceAll("&amp;", "&").replace("?", ".json?"));
  assert.deepEqual(edited.rows, [{ rowid: 3, mm: 0 }]);
});

Deno.test("a result is charted when it has times and numbers", () => {
  const lines = (names, ...rows) =>
    resultCharts(names, rows).map(({ series }) => series.map(({ name, values }) => [name, values]));
  assert.deepEqual(
    lines(["id", "at", "n"], [1, "2024-02", 5], [2, "2024-01", null], [3, null, 1]),
    [
      [["n", [null, 5]]],
    ],
  );
  assert.deepEqual(lines(["year", "a", "b"], [2020, 1, 2], [2021, 3, 4]), [[["a", [1, 3]], ["b", [
    2,
    4,
  ]]]]);
  assert.deepEqual(lines(["year", "a", "b"], [2020, 1, 900], [2021, 3, 4]), [
    [["a", [1, 3]]],
    [["b", [900, 4]]],
  ]);
  assert.deepEqual(
    lines(["day", "town", "mm"], ["2024-01-01", "L", 1], ["2024-01-01", "Y", 2], [
      "2024-01-02",
      "L",
      3,
    ]),
    [[["L", [1, 3]], ["Y", [2, null]]]],
  );
  assert.deepEqual(lines(["at", "n"], ["2024-01-01", 1]), []);
  assert.deepEqual(lines(["at", "n"], ["soon", 1], ["2024-01-01", 2]), []);
  assert.deepEqual(lines(["at", "n"], ["2024-01-02", "a"], ["2024-01-01", "b"]), []);
  assert.equal(parseInstant("2024-01-01 02:00:00+02:00"), parseInstant("2024-01-01"));
});

Deno.test("axes have a few rising ticks that cover any range", async () => {
  const number = fc.double({ min: -1e299, max: 1e299, noNaN: true });
  const time = fc.integer({ min: parseInstant("0000-01-01"), max: parseInstant("9999-12-31") });
  const isRising = (ticks) => ticks.every((tick, i) => i === 0 || tick > ticks[i - 1]);
  await fc.assert(
    fc.property(number, number, time, time, (a, b, c, d) => {
      const [min, max] = [Math.min(a, b), Math.max(a, b)];
      const ticks = valueTicks(min, max, false);
      const slack = (ticks.at(-1) - ticks[0]) * 1e-4;
      assert.ok(ticks.length >= 2 && ticks.length <= 7 && isRising(ticks), `${ticks}`);
      assert.ok(ticks[0] <= min + slack && ticks.at(-1) >= max - slack, `${ticks}`);
      const times = timeTicks(Math.min(c, d), Math.max(c, d), 7).map(([at]) => at);
      assert.ok(times.length <= 8 && isRising(times));
    }),
    { seed: 1, numRuns: 500 },
  );
});
