import assert from "node:assert/strict";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const ROWS = "a,Ayr,1\nb,Bath,2\nc,Cork,3\n";
const FOUND = ["--id", "code", "--find-renames"];
const asOf = (dir, hash) => dir.ok(["as-of", "h.db", hash, "--csv"]).replaceAll("\r", "");

test("a rename, of the id too, makes no version, and as-of has the names of the day", (dir) => {
  const files = [`code,town,n\n${ROWS}`, `key,place,n\n${ROWS}`];
  const { sql, hashes, stderr } = imported(dir, files, FOUND, "data.csv");
  assert.match(stderr, /--rename code key --rename town place/);
  assert.deepEqual(sql("select count(*), min(key), max(place) from item_version"), [[
    3,
    "a",
    "Cork",
  ]]);
  assert.deepEqual(hashes.map((hash) => asOf(dir, hash)), files);
});

test("a name that comes back is the column's name again", (dir) => {
  const files = ["town", "ciudad", "town"].map((name) => `code,${name},n\n${ROWS}`);
  const { sql, hashes, stderr } = imported(dir, files, [...FOUND, "--noise", "n"], "data.csv");
  assert.doesNotMatch(stderr, /matched no column/);
  assert.deepEqual(sql("select count(*), min(town) from item_version"), [[3, "Ayr"]]);
  assert.deepEqual(hashes.map((hash) => asOf(dir, hash)), files);
});

test("a name given with --rename stays, though no version has it", (dir) => {
  const flags = [...FOUND, "--rename", "town", "Town name"];
  const { sql } = imported(dir, [`code,town,n\n${ROWS}`], flags, "data.csv");
  assert.deepEqual(sql(`select min("Town name") from item`), [["Ayr"]]);
});

test("a new column with other values is no rename", (dir) => {
  const files = [`code,town,n\n${ROWS}`, "code,mayor,n\na,Kim,1\nb,Lee,2\nc,Max,3\n"];
  const { sql } = imported(dir, files, FOUND, "data.csv");
  assert.deepEqual(sql("select town, mayor from item where code = 'a'"), [[null, "Kim"]]);
});

test("loose ids are one item whatever their case, zeros and footnote marks", (dir) => {
  const files = [["AB", "007", "Hesse", "08"], ["ab", "7", "Hesse **", "08*"]].map((ids) =>
    ids.map((id) => ({ id }))
  );
  const { sql } = imported(dir, files, ["--id", "id", "--loose-ids"]);
  assert.deepEqual(sql("select id from item order by _id"), [["ab"], ["7"], ["Hesse **"], ["08*"]]);
});

test("a nested id works, and records that lack it are kept and counted", (dir) => {
  const files = [1, 2].map((n) => [{ id: { code: "a" }, n }, { id: {}, name: "stray" }]);
  const { sql, stderr } = imported(dir, files, ["--id", "id.code", "--keep-missing-ids"]);
  assert.match(stderr, /1 record with no id/);
  assert.deepEqual(sql("select count(*), count(distinct _item) from item_version"), [[3, 2]]);
});

test("noise inside a nested value makes no version", (dir) => {
  const files = [[1, "mon"], [1, "tue"], [2, "wed"]].map(([n, at]) => [{ id: 1, v: { n, at } }]);
  const { sql } = imported(dir, files, ["--id", "id", "--noise", "v.at"]);
  assert.deepEqual(sql("select v ->> 'at' from item_version"), [["mon"], ["wed"]]);
});
