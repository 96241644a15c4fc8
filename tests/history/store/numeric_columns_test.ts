// Numbers compare as numbers, even with a parameter that arrives as text.
import assert from "node:assert/strict";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const PLACES = ["item", "item_current", "item_version", "item_version_detail", "item_timeline"];
const FIRST = `[{"id": 1, "size": 1.0, "gaps": "n/a", "code": "007", "whole": 9},
  {"id": 2, "size": 20, "gaps": 20, "code": 7, "whole": 20}]`;

function counts(dir, condition, places = PLACES) {
  return places.map((place) =>
    dir.arrays("h.db", `select count(*) from ${place} where ${condition}`, ["10"])[0][0]
  );
}

function stored(sql, column, place = "item") {
  return sql(`select quote(${column}) from ${place}`).flat();
}

test("mixed columns compare as numbers, and keep their values through later runs", (dir) => {
  const { repo, command, sql } = imported(dir, [FIRST]);
  for (const condition of ["size > ?", "whole < ?", "gaps > ? and gaps != 'n/a'"]) {
    assert.deepEqual(counts(dir, condition), [1, 1, 1, 1, 1], condition);
  }
  assert.deepEqual(
    counts(dir, "_versions < ? and _seconds_present < ?1 and id < ?1", ["item_lifespan"]),
    [2],
  );
  assert.deepEqual(
    counts(dir, "_from_commit < ?1 and ?1 > _from_commit and _from_commit = '1'", [
      "item_timeline",
    ]),
    [2],
  );
  repo.versions("data.json", [FIRST.replace("9", "9.5").replace('"gaps": 20', '"gaps": "020"')]);
  dir.ok(command);
  dir.ok(["as-of", "h.db", "latest", "--save", "saved"]);
  dir.setup("h.db", "vacuum");
  for (const place of ["item", "saved"]) {
    assert.deepEqual(stored(sql, "size", place), ["1.0", "20"]);
    assert.deepEqual(stored(sql, "code", place), ["'007'", "7"]);
    assert.deepEqual(stored(sql, "gaps", place), ["'n/a'", "'020'"]);
    assert.deepEqual(counts(dir, "size > ?1 and whole > ?1", [place]), [1]);
  }
  assert.deepEqual(stored(sql, "size", "item_timeline"), ["1.0", "1.0", "20", "20"]);
  assert.deepEqual(sql("select id from item where code = '007'"), [[1]]);
  assert.deepEqual(sql("pragma integrity_check"), [["ok"]]);
});

test("so do those of a history with no ids", (dir) => {
  const { sql } = imported(dir, [FIRST, FIRST + " "], []);
  assert.deepEqual(counts(dir, "size > ?", ["item"]), [2]);
  assert.deepEqual(stored(sql, "size"), ["1.0", "20", "1.0", "20"]);
});

test("an older database gets this from an import that finds no new commit", (dir) => {
  const { command, sql } = imported(dir, [FIRST]);
  dir.setup(
    "h.db",
    `update _strata set bookmark = json_remove(bookmark, '$.hasNumberTypes');
     pragma writable_schema = on;
     update sqlite_master set sql = replace(sql, ' NUMERIC', '')`,
  );
  assert.deepEqual(counts(dir, "size > ?"), [0, 0, 0, 0, 0]);
  assert.equal(dir.run(command).stderr, "No new commits.\n");
  assert.deepEqual(counts(dir, "size > ?"), [1, 1, 1, 1, 1]);
  assert.deepEqual(stored(sql, "size"), ["1.0", "20"]);
});
