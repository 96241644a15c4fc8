// Each piece of advice is taken from the message, and run.
import assert from "node:assert/strict";
import { Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const rows = (key, size = 6) => Array.from({ length: size }, (_, i) => ({ [key]: `k${i}`, n: i }));
const good = rows("id");
const later = [...good, { id: "z", n: 9 }];

/** The versions, the first flags, and the flags or whole commands that the message must offer. */
const CASES = {
  "a broken version": [[good, "{", later], "--id id", /--skip \w+/, /--skip-errors/],
  "twins": [[good, [...good, good[0]], later], "--id id", /--merge-twins/],
  "duplicates": [
    [good, [...good, { id: "k0" }], later],
    "--id id",
    /--skip \w+/,
    /--ignore-dup\S+ids/,
  ],
  "a record with no id": [[good, [...good, { n: 7 }], later], "--id id", /--keep-missing-ids/],
  "a renamed id": [[good, rows("key")], "--id id", /--rename id key/],
  "a wrong path": [[{ data: good }, { data: later }], "--id id --path items", /strata survey .*/],
  "no id": [[good, later], "", /--auto --rebuild/],
  "a dip at the tip": [[good, rows("id", 1)], "--id id --skip-bad-scrapes", /strata history .*/],
  "a noisy column": [
    Array.from(
      { length: 9 },
      (_, i) => good.map((row) => ({ ...row, at: `2024-01-0${i + 1}T06:00:00Z` })),
    ),
    "--id id",
    /--noise at --rebuild/,
  ],
};

for (const [name, [versions, flags, ...offers]] of Object.entries(CASES)) {
  test(`the advice for ${name} works`, (dir) => {
    new Repo(dir).versions("data.json", versions);
    offers.forEach((offer, i) => {
      const command = `history ${i}.db repo/data.json ${flags}`.trim().split(" ");
      const { stderr } = dir.run(command);
      assert.match(stderr, offer);
      const [first, ...rest] = offer.exec(stderr)[0].replaceAll("'", "").split(" ");
      const second = dir.run(first === "strata" ? rest : [...command, first, ...rest]);
      assert.equal(second.code, 0, second.stderr);
      assert.doesNotMatch(second.stderr, offer);
    });
  });
}

test("a wrong path is not blamed on the versions", (dir) => {
  new Repo(dir).versions("data.json", [{ data: good }, { data: later }]);
  const { stderr } = dir.fails(["history", "h.db", "repo/data.json", "--path", "items"], /items/);
  assert.doesNotMatch(stderr, /--skip/);
});
