// A run that reads one commit has no earlier bytes to recognise, so it is the oracle for one that does.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { importHistory } from "../../../src/history/mod.ts";
import { contentOf, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const each = (records, write, between = "") => records.map(write).join(between);

const FORMATS = {
  "data.json": [{ path: "rows" }, (rows) => JSON.stringify({ other: [{ id: 0 }], rows }, null, 1)],
  "data.ndjson": [{}, (rows) => each(rows, (row) => JSON.stringify(row), "\n")],
  "keyed.json": [
    { records: "keyed", ids: ["key"] },
    (rows) => `{${each(rows, ({ id, ...row }) => `"${id}": ${JSON.stringify(row)}`, ", ")}}`,
  ],
  "data.csv": [{}, (rows) => `id,n,at\n${each(rows, ({ id, n, at }) => `${id},${n},${at}`, "\n")}`],
  "data.yaml": [
    {},
    (rows) => each(rows, ({ id, n, at }) => `- id: ${id}\n  n: ${n}\n  at: ${at}\n`),
  ],
  "data.xml": [
    { path: "row" },
    (rows) =>
      `<a>${each(rows, ({ id, n, at }) => `\n<row id="${id}" at="${at}"><n>${n}</n></row>`)}</a>`,
  ],
};

const edit = fc.record({
  kind: fc.constantFrom("grow", "stamp", "stampAll", "remove", "copy", "return", "move", "widen"),
  place: fc.nat(39),
  other: fc.nat(39),
});

function edited(rows, { kind, place, other }, commit) {
  const row = rows[place %= rows.length];
  // The old number is the start of the new, as the old bytes are of the new.
  if (kind === "grow") return rows.with(place, { ...row, n: row.n * 10 });
  if (kind === "stamp") return rows.with(place, { ...row, at: commit });
  if (kind === "stampAll") return rows.map((row) => ({ ...row, at: commit }));
  if (kind === "remove") return rows.toSpliced(place, other % 6);
  if (kind === "copy") return rows.toSpliced(other, 0, { ...row, n: 2 });
  if (kind === "return") return rows.toSpliced(place, 0, { id: other, n: 1, at: commit });
  if (kind === "move") return rows.toSpliced(place, 1).toSpliced(other, 0, row);
  return rows.with(place, { ...row, [`new${commit}`]: other % 2 ? other : `${other}` });
}

for (const [file, [reading, write]] of Object.entries(FORMATS)) {
  test(`recognising the records of ${file} changes nothing`, async (dir) => {
    const options = { ids: ["id"], noise: ["at"], ignoreDuplicateIds: true, ...reading };
    const commits = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), {
      minLength: 6,
      maxLength: 6,
    });
    let run = 0;
    const property = fc.asyncProperty(commits, async (commits) => {
      let rows = Array.from({ length: 40 }, (_, id) => ({ id, n: 1, at: -1 }));
      const versions = commits.map((edits, commit) =>
        write(rows = edits.reduce((rows, edit) => edited(rows, edit, commit), rows))
      );
      const repo = new Repo(dir, `repo${++run}`);
      using split = dir.open(`split${run}.db`);
      using whole = dir.open(`whole${run}.db`);
      for (const branch of repo.versions(file, versions)) {
        await importHistory(split, repo.path(file), { ...options, branch });
      }
      await importHistory(whole, repo.path(file), options);
      assert.deepEqual(contentOf(whole), contentOf(split));
    });
    await fc.assert(property, { seed: 11, numRuns: 6 });
  });
}
