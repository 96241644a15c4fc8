// series and changes must say what as-of says.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { History, recordSnapshot } from "../../../src/history/mod.ts";
import { Connection } from "../../../src/sqlite/connection.ts";

const RUNS = { seed: 13, numRuns: 40 };
/** Two days before the clocks of Los Angeles go back. */
const START = Date.UTC(2024, 10, 1, 5);
const MINUTE = 60_000;

const record = fc.record({
  id: fc.integer({ min: 1, max: 6 }),
  city: fc.constantFrom("Alder", "Basalt", null, 7),
  size: fc.constantFrom(null, 0, 3, 40, 500, 0.25, -1.5, 2 ** 40),
  note: fc.constantFrom("a", "b"),
}, { requiredKeys: ["id", "city", "size"] });

const version = fc.uniqueArray(record, { selector: ({ id }) => id });
const steps = (gaps) =>
  fc.array(fc.tuple(fc.constantFrom(...gaps), fc.option(version, { freq: 8 })), { maxLength: 10 });

/** Null is a failed scrape. */
async function historyOf(connection, versions, ids = ["id"]) {
  let time = START;
  const first = [{ id: 1, city: "Alder", size: 3, note: "a" }];
  for (const [minutes, records] of [[0, first], ...versions]) {
    const at = new Date(time += minutes * MINUTE);
    await recordSnapshot(connection, records ? JSON.stringify(records) : "", { ids, at });
  }
  return new History(connection);
}

function totalsOf(records) {
  const sizes = records.map(({ size }) => size).filter((size) => size !== null);
  const sum = sizes.reduce((a, b) => a + b, 0);
  const rest = sizes.length ? [sum / sizes.length, Math.min(...sizes), Math.max(...sizes)] : [];
  return [records.length, sum, ...rest.length ? rest : [null, null, null]];
}

function lastSecond(period, every, zone) {
  if (every === "hour") return new Date(Date.parse(period) + 3599_000);
  const date = Temporal.PlainDate.from(`${period}-01-01`.slice(0, 10)).add({ [`${every}s`]: 1 });
  return new Date(date.toZonedDateTime(zone).epochMilliseconds - 1000);
}

for (
  const [periods, gaps] of [
    [["commit", "hour", "day"], [0, 1, 59, 60, 600, 1440]],
    [["day", "week", "month", "year"], [0, 1140, 1440, 10_000, 43_200]],
  ]
) {
  Deno.test(`a series by ${periods.join(", ")} agrees with as-of`, async () => {
    const options = fc.record({
      every: fc.constantFrom(...periods),
      timezone: fc.constantFrom("UTC", "America/Los_Angeles", "+05:30"),
      by: fc.constantFrom([], ["city"]),
      where: fc.constantFrom(undefined, "size > 1"),
    });
    const ids = fc.constantFrom(["id"], ["id"], []);
    const property = fc.asyncProperty(steps(gaps), options, ids, async (versions, chosen, ids) => {
      using connection = new Connection();
      const history = await historyOf(connection, versions, ids);
      const size = ["size"];
      const wanted = { ...chosen, sum: size, avg: size, min: size, max: size };
      const { every, timezone, by, where } = chosen;
      const series = history.series(wanted);
      const [commits, byPeriod] = [history.log(), [...series.rowsByPeriod]];
      let before = [];
      for (const [i, { period }] of series.periods.entries()) {
        const when = every === "commit" ? commits[i] : lastSecond(period, every, timezone);
        const records = [...history.asOf(when)].filter(({ size }) => !where || size > 1);
        const cities = [null, 7, "Alder", "Basalt"]
          .filter((city) => [...records, ...before].some((record) => record.city === city));
        const expected = by.length === 0 ? [[period, ...totalsOf(records)]] : cities.map((city) => [
          period,
          city,
          ...totalsOf(records.filter((record) => record.city === city)),
        ]);
        if (every === "commit") expected.forEach((row) => row.push(when.hash));
        assert.deepEqual(byPeriod[i], expected);
        before = records;
      }
      const end = every === "commit"
        ? commits[series.periods.length - 1]
        : history.at(lastSecond(series.periods.at(-1).period, every, timezone));
      assert.deepEqual(end, commits.at(-1));
      const later = [...history.series({ ...wanted, from: "latest" }).rowsByPeriod];
      assert.deepEqual(later, byPeriod.slice(-1));
    });
    await fc.assert(property, RUNS);
  });
}

/** The events that lie between each commit's records and the last one's. */
function eventsByAsOf(history) {
  const [known, events] = [new Set(), []];
  let before = new Map();
  for (const commit of history.log()) {
    const after = new Map([...history.asOf(commit)].map((row) => [row.id, { note: null, ...row }]));
    for (const id of [...new Set([...before.keys(), ...after.keys()])].sort()) {
      const [old, now] = [before.get(id), after.get(id)];
      const columns = ["city", "size", "note"].filter((key) => old?.[key] !== now?.[key]);
      if (columns.length === 0) continue;
      const event = !now ? "removed" : old ? "changed" : known.has(id) ? "returned" : "added";
      events.push({ commit: commit.id, id, event, old, now, columns });
      known.add(id);
    }
    before = after;
  }
  return events;
}

Deno.test("changes are the differences between one as-of and the next", async () => {
  const property = fc.asyncProperty(steps([0, 60, 1440]), fc.nat(), async (versions, pick) => {
    using connection = new Connection();
    const history = await historyOf(connection, versions);
    const all = eventsByAsOf(history);
    const check = (options, keep) =>
      assert.deepEqual(
        [...history.changes(options)].map(({ commit, id, event }) => [commit.id, id.id, event])
          .sort((a, b) => a[0] - b[0] || a[1] - b[1]),
        all.filter(keep).map(({ commit, id, event }) => [commit, id, event]),
      );
    const from = history.log()[pick % history.log().length];
    check({}, () => true);
    check({ from }, ({ commit }) => commit > from.id);
    check({ to: from }, ({ commit }) => commit <= from.id);
    check({ events: ["removed", "returned"] }, ({ event }) => event.startsWith("re"));
    check({ columns: ["size"] }, ({ columns }) => columns.includes("size"));
    check({ where: "size > 1" }, ({ old, now }) => (now ?? old).size > 1);
    check(
      { from, becomes: "size > 1" },
      ({ commit, old, now }) => commit > from.id && now?.size > 1 && !(old?.size > 1),
    );
    const events = [...history.changes()];
    for (const { commit, id, changes } of events) {
      const { old, now } = all.find((event) => event.commit === commit.id && event.id === id.id);
      for (const change of changes) {
        const sides = [old, now].map((side) => side?.[change.column] ?? null);
        assert.deepEqual([change.old, change.new], sides);
      }
    }
    assert.deepEqual([...history.changes({ last: 3 })], events.slice(-3));
    assert.deepEqual(
      [...history.series({ every: "commit", flows: true }).rows].map((row) => row.slice(1, 5)),
      history.log().map((
        { present, added, changed, removed },
      ) => [present, added, changed, removed]),
    );
  });
  await fc.assert(property, RUNS);
});

Deno.test("going backwards in pieces gives the same events", async () => {
  using connection = new Connection();
  const versions = Array.from({ length: 30 }, (_, n) => [
    60,
    Array.from({ length: 40 }, (_, i) => ({ id: i + n % 7, size: i * n % 5 })),
  ]);
  const history = await historyOf(connection, versions);
  const events = [...history.changes()];
  assert.ok(events.length > 1000);
  assert.deepEqual([...history.changes({ newestFirst: true })], events.toReversed());
});
