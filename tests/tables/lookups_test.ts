import assert from "node:assert/strict";
import { importCsvs } from "../../src/loading/csvs/import.ts";
import { parseExtract } from "../../src/loading/csvs/options.ts";
import { extract } from "../../src/tables/extract/extract.ts";
import { insertRows } from "../../src/tables/insert/insert.ts";
import { lookupRow } from "../../src/tables/rows/lookup.ts";
import { database, lines, refuses, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

/** Each way to fill t.k with the keys that these values have in kind.value. */
const FILLERS = {
  extract(_, db, values) {
    insertRows(db, "t", values.map((k) => ({ k })));
    extract(db, "t", "k", { table: "kind", fkColumn: "k", rename: { k: "value" } });
  },
  csvs: (dir, db, values) =>
    importCsvs(db, [dir.path(dir.write("t.csv", ["k", ...values].join("\n")))], {
      extracts: [parseExtract("k:kind")],
    }),
  extracts: (_, db, values) =>
    insertRows(db, "t", values.map((k) => ({ k })), { extracts: { k: "kind" } }),
  lookup: (_, db, values) =>
    insertRows(db, "t", values.map((value) => ({ k: lookupRow(db, "kind", { value }) }))),
};

for (const [name, fill] of Object.entries(FILLERS)) {
  test(`${name} uses the key that a lookup table has`, async (dir) => {
    const values = ["ash", "oak", "elm", "ash"];
    for (
      const [columns, row, keys] of [
        ["kind_id integer primary key, value text", "7, 'oak'", [8, 7, 9, 8]],
        ["n int primary key, value text", "7, 'oak'", [8, 7, 9, 8]],
        ["value text primary key", "'oak'", values],
      ]
    ) {
      using db = database(`create table kind (${columns}); insert into kind values (${row})`);
      await fill(dir, db, values);
      assert.deepEqual(db.column("select k from t"), keys, columns);
      assert.equal(db.value("select count(*) from kind"), 3);
      assert.deepEqual(db.all("pragma foreign_key_check"), []);
    }
    using db = database(`create table kind (code text primary key, value text);
      insert into kind values ('07', 'oak')`);
    await assert.rejects(async () => await fill(dir, db, values), /no row for 'ash'.*"code"/);
    db.exec("drop table if exists t");
    await fill(dir, db, ["oak"]);
    assert.deepEqual(db.column("select k from t"), ["07"]);
  });
}

Deno.test("a column that becomes id supplies the keys", () => {
  const options = { table: "teams", fkColumn: "code", rename: { code: "id", team: "name" } };
  for (const [type, a, b] of [["INTEGER", "10", "20"], ["TEXT", "'07'", "'7'"]]) {
    using db = database(`create table t (team text, code ${type});
      insert into t values ('X', ${a}), ('Y', ${b}), ('X', ${a}), (null, null)`);
    extract(db, "t", ["team", "code"], options);
    assert.deepEqual(lines(db, "select * from teams"), [`${a},'X'`, `${b},'Y'`]);
    assert.deepEqual(lines(db, "select * from t"), [a, b, a, "null"]);
    assert.equal(sqlOf(db, "t"), `CREATE TABLE "t" ( "code" ${type} REFERENCES "teams"("id") )`);

    db.exec(`create table u (team text, code ${type}); insert into u values ('Z', ${a})`);
    refuses(db, () => extract(db, "u", ["team", "code"], options), /more than one set of values/);
    db.exec("update u set code = null");
    refuses(db, () => extract(db, "u", ["team", "code"], options), /it is null/);
  }
});

test("csvs takes keys from the data, and dates from the options", async (dir) => {
  using db = database("");
  await importCsvs(db, [dir.path(dir.write("2023-04-05.csv", "k\n20\n10\n20\n"))], {
    table: "t",
    extracts: [parseExtract("k:kind:id")],
    filenameColumn: "day",
    fixedColumns: [["made", 20230406]],
    datetimes: ["day"],
    dates: ["made"],
    dateFormats: ["%Y%m%d"],
  });
  assert.deepEqual(db.column("select id from kind"), [10, 20]);
  assert.equal(lines(db, "select * from t")[1], "10,'2023-04-05T00:00:00','2023-04-06'");
});
