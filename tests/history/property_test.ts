// Random histories: every version can be rebuilt, and any number of runs equals one.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { History, importHistory } from "../../src/history/mod.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { contentOf, Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

/** JSON as it stands in the file, and what a cell must read back as. */
const VALUES = new Map([
  ["null", null],
  ["1", 1],
  ["1.0", 1],
  ["2.5", 2.5],
  ['"1"', "1"],
  ['"007"', "007"],
  ['""', ""],
  ['"é\\u0000😀"', "é\0😀"],
  ["false", 0],
  ["9007199254740993", 9007199254740993n],
  ['{"z":[1],"a":null}', '{"a": null, "z": [1]}'],
]);
const KEYS = ["a", "b", "_id", "10"];

const edit = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({
      id: fc.nat(5),
      key: fc.constantFrom(...KEYS),
      json: fc.option(fc.constantFrom(...VALUES.keys())),
    }),
  },
  { weight: 2, arbitrary: fc.record({ remove: fc.nat(5) }) },
  { weight: 1, arbitrary: fc.record({ twin: fc.nat(5) }) },
  { weight: 1, arbitrary: fc.constant({ reverse: true }) },
);
const commit = fc.record({
  edits: fc.array(edit, { maxLength: 5 }),
  isBlank: fc.nat(9).map((n) => n === 9),
  endsRun: fc.nat(3).map((n) => n === 3),
});
const history = fc.array(commit, { minLength: 3, maxLength: 12 });

/** Each commit's records as [id, Map of key to JSON]; most stay as they were. */
function play(commits) {
  let records = [[0, new Map()]];
  return commits.map(({ edits }) => {
    for (const { id, key, json, remove, twin, reverse } of edits) {
      if (reverse) records = records.toReversed();
      else if (twin !== undefined) records = [...records, [twin, new Map([["a", '"1"']])]];
      else if (remove !== undefined) records = records.filter(([other]) => other !== remove);
      else {
        const at = records.findIndex(([other]) => other === id);
        const fields = new Map(records[at]?.[1]);
        if (json === null) fields.delete(key);
        else fields.set(key, json);
        records = at === -1 ? [[id, fields], ...records] : records.with(at, [id, fields]);
      }
    }
    return records;
  });
}

/** The padding makes every commit change every file. */
function fileText(records, padding) {
  const objects = records.map(([id, fields]) =>
    `{${[["id", id], ...fields].map(([key, json]) => `"${key}": ${json}`).join(", ")}}`
  );
  return `[${objects.join(",\n")}]${" ".repeat(padding)}`;
}

const withoutNulls = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== null));

/** Rows by id, with no nulls, since a missing key equals null. */
function byId(rows) {
  return Object.fromEntries(
    [...rows].map(({ _file, ...row }) => [row.id, withoutNulls(Object.entries(row))]),
  );
}

function expectedRows(records) {
  const firstWins = records.toReversed();
  return byId(
    firstWins.map(([id, fields]) => ({
      id,
      ...Object.fromEntries([...fields].map(([key, json]) => [key, VALUES.get(json)])),
    })),
  );
}

/** From git-history's tables and presence alone, as any SQL user would. */
function rebuild(db, commitId) {
  const present = db.column(
    "select _item from item_presence where _from_commit <= ?1 and coalesce(_to_commit > ?1, 1)",
    [commitId],
  );
  return byId(present.map((item) => {
    const row = {};
    for (
      const version of db.all(
        "select * from item_version_detail where _item = ? and _commit <= ? order by _version",
        [item, commitId],
      )
    ) {
      for (const name of JSON.parse(version._changed_columns)) {
        row[name.replace(/^_id_$/, "_id")] = version[name];
      }
    }
    return row;
  }));
}

function applyDiff(rows, { added, removed, changed }) {
  const result = structuredClone(rows);
  for (const { id } of removed) assert.ok(id.id in result && delete result[id.id]);
  for (const { record } of added) result[record.id] = record;
  for (const { id, changes } of changed) {
    for (const change of changes) {
      assert.deepEqual(result[id.id][change.column] ?? null, change.old);
      result[id.id][change.column] = change.new;
    }
  }
  return byId(Object.values(result));
}

function checkVersions(db, hashes, expected) {
  const history = new History(db);
  hashes.forEach((hash, i) => {
    const { id, present } = history.at(hash);
    const timeline = db.all(
      "select * from item_timeline where _from_commit <= ?1 and coalesce(_to_commit > ?1, 1)",
      [id],
    ).map((row) =>
      Object.fromEntries(history.columns().map((key) => [key, row[key === "_id" ? "_id_" : key]]))
    );
    assert.deepEqual(rebuild(db, id), expected[i]);
    assert.deepEqual(byId(history.asOf(hash)), expected[i]);
    assert.deepEqual(byId(timeline), expected[i]);
    assert.deepEqual([present, timeline.length], Array(2).fill(Object.keys(expected[i]).length));
    const other = (i * 7 + 3) % hashes.length;
    assert.deepEqual(applyDiff(expected[i], history.diff(hash, hashes[other])), expected[other]);
  });
}

for (
  const [name, source, filesOf] of [
    ["a file", "data.json", (records, i) => ({ "data.json": fileText(records, i) })],
    ["a folder", "data", (records, i) => ({
      "data/even.json": fileText(records.filter(([id]) => id % 2 === 0), i),
      "data/odd.json": fileText(records.filter(([id]) => id % 2 === 1), 0),
    })],
  ]
) {
  test(`random histories of ${name}`, async (dir) => {
    const repo = new Repo(dir);
    let branches = 0;
    await fc.assert(
      fc.asyncProperty(
        history,
        fc.boolean(),
        fc.boolean(),
        async (commits, reappearAsNew, fullVersions) => {
          const versions = play(commits);
          const isBlank = (i) => commits[i].isBlank && i > 0 && source === "data.json";
          const changes = versions.map((records, i) =>
            isBlank(i) ? { [source]: " ".repeat(i) } : filesOf(records, i)
          );
          const hashes = repo.commits(changes, { branch: `b${branches++}` });
          const ignoreDuplicateIds = commits.some(({ edits }) =>
            edits.some((edit) => "twin" in edit)
          );
          const options = {
            repo: repo.path(),
            ids: ["id"],
            ignoreDuplicateIds,
            reappearAsNew,
            fullVersions,
          };
          using once = new Connection();
          using inRuns = new Connection();
          inRuns.exec("pragma foreign_keys = on");
          await importHistory(once, source, { ...options, branch: hashes.at(-1) });
          for (
            const branch of hashes.filter((_, i) => commits[i].endsRun || i === hashes.length - 1)
          ) {
            await importHistory(inRuns, source, { ...options, branch });
          }
          assert.deepEqual(contentOf(inRuns), contentOf(once));
          let last;
          checkVersions(
            once,
            hashes,
            versions.map((records, i) => last = isBlank(i) ? last : expectedRows(records)),
          );
        },
      ),
      { seed: 2, endOnFailure: true, numRuns: Number(Deno.env.get("STRATA_RUNS") ?? 40) },
    );
  });
}
