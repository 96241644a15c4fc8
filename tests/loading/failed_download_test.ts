import assert from "node:assert/strict";
import { recordSnapshot } from "../../src/history/snapshot.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { importCsvs } from "../../src/loading/csvs/import.ts";
import { loadFile } from "../../src/loading/load-file.ts";
import { test } from "../helpers/workdir.ts";

const FAILURES = [
  "",
  "\n",
  "404: Not Found",
  "Service Unavailable\nTry again later\n",
  "Wartungsarbeiten\nBitte versuchen Sie es morgen wieder.\n",
  "Oops",
  '{"message": "Not Found"}',
  "<html><head><title>502 Bad Gateway</title></head></html>",
];

function stocked() {
  const db = new Connection();
  db.exec("create table d (id, message, v); insert into d values (1, 'kept', 2)");
  return db;
}

test("no failed download empties, replaces or joins a table", async (dir) => {
  using db = stocked();
  for (const text of FAILURES) {
    const path = dir.path(dir.write("d.csv", text));
    const loads = [undefined, "csv", "json", "yaml"].flatMap((format) => [
      () => loadFile(db, "d", path, { name: "-", format, truncate: true, alter: true }),
      () => loadFile(db, "d", path, { name: "-", format, alter: true, rejectEmpty: true }),
    ]);
    const csvs = [true, false].map((replaceTables) => () =>
      importCsvs(db, [path], { replaceTables })
    );
    for (const [i, load] of [...loads, ...csvs].entries()) {
      const outcome = await load().then(() => "passed", (error) => error.name);
      // Blank input adds nothing, and need not fail unless it would remove rows.
      if (text.trim() !== "" || i % 2 === 0) assert.match(outcome, /Error/, `${text} ${i}`);
      assert.deepEqual(db.all("select * from d"), [{ id: 1, message: "kept", v: 2 }]);
    }
  }
});

test("nor does one that is read as lines, or by code", async (dir) => {
  using db = stocked();
  for (const text of ["", "429 Too Many Requests"]) {
    const path = dir.path(dir.write("d", text));
    for (const options of [{ format: "lines" }, { format: "text", convert: () => [] }]) {
      const load = loadFile(db, "d", path, { ...options, truncate: true, alter: true });
      await assert.rejects(load, /left as it was/);
    }
  }
});

test("nor one that is converted, or is a page with no table", async (dir) => {
  using db = stocked();
  const convert = (record) => [record];
  for (
    const [text, options] of [
      ["Kaputt", { format: "csv", convert, truncate: true }],
      ['{"message": "Not Found"}', { convert }],
      ["<html><p>Back soon</p></html>", { format: "html", truncate: true }],
      ["{}", { truncate: true }],
    ]
  ) {
    const load = loadFile(db, "d", dir.path(dir.write("d", text)), { ...options, alter: true });
    await assert.rejects(load, /left as it was/, text);
  }
});

test("a snapshot with no id does not store an error as a record", async () => {
  using db = new Connection();
  await recordSnapshot(db, '{"town": "Hull", "level": 3}');
  await assert.rejects(recordSnapshot(db, '{"message": "Not Found"}'), /an error message/);
  assert.deepEqual(db.all("select town from item"), [{ town: "Hull" }]);
});

test("real files of one column, and real empty answers, still load", async (dir) => {
  using db = stocked();
  const file = (text) => dir.path(dir.write("d.csv", text));
  await loadFile(db, "d", file("message\nNot Found\nPlease try again later\n"), { truncate: true });
  assert.equal(db.all("select * from d").length, 2);
  await loadFile(db, "d", file("id,message,v\n"), { truncate: true });
  assert.equal(db.all("select * from d").length, 0);
  await importCsvs(db, [file("full name\nAnn Lee\n")], { replaceTables: true });
  assert.deepEqual(db.all("select * from d"), [{ "full name": "Ann Lee" }]);
});
