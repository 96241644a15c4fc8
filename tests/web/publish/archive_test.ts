// What a browser reads from a published site must be what the database says.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { History, recordSnapshot } from "../../../src/history/mod.ts";
import { Connection } from "../../../src/sqlite/connection.ts";
import { Archive } from "../../../src/web/browser/published/archive.ts";
import { publishSite } from "../../../src/web/publish/publish.ts";
import { byPath } from "../../../src/web/views/history/nested.ts";
import { test } from "../../helpers/workdir.ts";

/** As JSON text. The long ones make the events spill into several files. */
const VALUES = ["null", "1", "2.0", "0.5", '"007"', '""', "9007199254740993", '{"a": [1]}']
  .concat(["x", "y"].map((letter) => `"${letter.repeat(90_000)}"`));
const value = fc.constantFrom(...VALUES);
const record = fc.record({ id: fc.integer({ min: 1, max: 5 }), a: value, b: value }, {
  requiredKeys: ["id", "a"],
});
const versions = fc.array(fc.uniqueArray(record, { selector: ({ id }) => id }), { maxLength: 12 });

test("a published history agrees with as-of, diff and changes", async (dir) => {
  let mostFiles = 0;
  const property = fc.asyncProperty(versions, async (versions) => {
    using connection = new Connection();
    for (const [day, records] of [[{ id: 1, a: "1", b: "1" }], ...versions].entries()) {
      const texts = records.map((one) => `{${Object.entries(one).map(([k, v]) => `"${k}":${v}`)}}`);
      const at = new Date(Date.UTC(2024, 0, day + 1));
      await recordSnapshot(connection, `[${texts}]`, { ids: ["id"], at });
    }
    await publishSite(connection, dir.path("site"));
    const archive = await Archive.open(pathToFileURL(dir.path("site/data") + "/"));
    const history = new History(connection, { exact: true });
    const commits = history.log();
    const brief = ({ added, removed, changed }) =>
      [added, removed, changed].map((items) =>
        items.map(({ item, record, changes }) => [item, record, changes])
      );
    for (const [i, commit] of commits.entries()) {
      const records = (await archive.asOf(i)).map(({ record }) => record);
      assert.deepEqual(records, [...history.asOf(commit)]);
      assert.deepEqual(
        brief(await archive.diff(i >> 1, i)),
        brief(history.diff(commits[i >> 1], commit)),
      );
    }
    const events = [...history.changes()];
    const files = await Promise.all(archive.manifest.events.map((_, i) => archive.happenings(i)));
    const told = (
      { event, item, record, changes },
    ) => [event, item, record, changes.filter(({ old, new: now }) => (old ?? now) !== null)];
    assert.deepEqual(files.flat().map(told), events.map(told));
    for (const [item, own] of Map.groupBy(events, ({ item }) => item)) {
      const steps = (list) => list.map(({ event, commit }) => [event, commit.hash.slice(0, 12)]);
      assert.deepEqual(steps(await archive.life(item)), steps(own));
    }
    mostFiles = Math.max(mostFiles, files.length);
  });
  await fc.assert(property, { seed: 14, numRuns: 25 });
  assert.ok(mostFiles > 3);
});

Deno.test("a change inside an object is shown by its path, unless that would round a number", () => {
  const change = (old, now) => byPath({ column: "c", old, new: now });
  assert.deepEqual(change('{"a": {"b": 1}, "k": 0}', '{"a": {"b": 2}, "k": 0}'), [
    { column: "c.a.b", old: 1, new: 2 },
  ]);
  assert.equal(change('{"a": 1}', '{"a": 9007199254740993}')[0].column, "c");
});
