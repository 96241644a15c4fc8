import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Database, importHistory } from "../../../src/mod.ts";
import { contentOf, imported, Repo } from "../../helpers/repo.ts";
import { test, Workdir } from "../../helpers/workdir.ts";

const WARY = ["--id", "id", "--skip-bad-scrapes"];
const list = (size, n = 0) => Array.from({ length: size }, (_, id) => ({ id, n: id ? id : n }));

test("bad scrapes change nothing, and are listed with their reasons", (dir) => {
  const bad = [{ error: "Too many requests" }, '[{"id": 0', "<!DOCTYPE html><html>502", list(2)];
  const { sql } = imported(dir, ["Not found", list(10), ...bad, list(10, 1)], WARY);
  assert.deepEqual(sql("select count(*), count(_to_commit) from item_presence"), [[10, 0]]);
  const reasons = sql("select reason from item_skipped").flat();
  assert.equal(reasons.length, 5);
  assert.equal(reasons[4], "it lacks 8 of the 10 records before it");
});

test("a loss that lasts is real, from its first version", (dir) => {
  const { sql } = imported(dir, [list(10), ...[1, 2, 3, 4].map((n) => list(2, n))], WARY);
  assert.deepEqual(sql("select _to_commit, count(*) from item_presence group by 1"), [
    [null, 2],
    [2, 8],
  ]);
});

Deno.test("the result does not depend on how the runs were split", async () => {
  const scrape = fc.record({
    size: fc.constantFrom(10, 10, 9, 2, 0),
    name: fc.constantFrom("town", "town", "town", "place"),
    isBroken: fc.integer({ min: 0, max: 7 }).map((n) => n === 0),
    n: fc.nat(2),
    endsRun: fc.boolean(),
  });
  const options = { ids: ["id"], noise: ["at"], skipBadScrapes: true, findRenames: true };
  await fc.assert(
    fc.asyncProperty(fc.array(scrape, { minLength: 2, maxLength: 9 }), async (scrapes) => {
      using dir = new Workdir();
      const repo = new Repo(dir);
      using split = new Database(dir.path("split.db"));
      using whole = new Database(dir.path("whole.db"));
      const first = { size: 10, name: "town", n: 0 };
      for (const [at, { size, name, isBroken, n, endsRun }] of [first, ...scrapes].entries()) {
        const records = list(size, n).map((record) => ({ ...record, [name]: `t${record.id}`, at }));
        repo.versions("data.json", [isBroken ? `{"error": ${at}` : records]);
        if (endsRun) await importHistory(split, repo.path("data.json"), options);
      }
      for (const db of [split, whole]) await importHistory(db, repo.path("data.json"), options);
      using a = dir.open("split.db");
      using b = dir.open("whole.db");
      assert.deepEqual(contentOf(a), contentOf(b));
    }),
    { seed: 10, numRuns: 20 },
  );
});
