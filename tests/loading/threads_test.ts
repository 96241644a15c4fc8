// Past a few megabytes, a CSV file's rows are written by a second thread.
import assert from "node:assert/strict";
import { Connection } from "../../src/sqlite/connection.ts";
import { createFunction } from "../../src/sqlite/functions.ts";
import { loadFile } from "../../src/loading/load-file.ts";
import { test } from "../helpers/workdir.ts";

const ROWS = 30_000;
const LATE = ROWS - 4321;
const PADDING = "é".repeat(100);
const plainLine = (i) => `${i},${i}.5,"${PADDING}""\n${i}"\n`;
const plainRow = (i) => [i, i + 0.5, `${PADDING}"\n${i}`];

/** Load rows of two lines each, of which one late row is `line`. */
async function load(dir, db, line, options = {}) {
  const lines = Array.from({ length: ROWS }, (_, i) => i === LATE ? line : plainLine(i));
  const path = dir.path(dir.write("rows.csv", `id,size,note\n${lines.join("")}`));
  let waited = false;
  // The file is too short to outlast the thread's start, so the reader waits for it once.
  const progress = (done, total) => {
    if (waited || done < total * 0.6) return;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
    waited = true;
  };
  return await loadFile(db, "t", path, { progress, ...options });
}

const rows = (db) => db.all("select * from t order by rowid").map(Object.values);

test("every row arrives in order, around one that takes the slow way", async (dir) => {
  using db = new Connection();
  assert.equal((await load(dir, db, "-1,1,x,extra\n")).inserted, ROWS);
  const expected = (_, i) => i === LATE ? [-1, 1, "x", '["extra"]'] : [...plainRow(i), null];
  assert.deepEqual(rows(db), Array.from({ length: ROWS }, expected));
});

test("a late bad row is named, or counted as ignored", async (dir) => {
  using db = new Connection();
  const line = new RegExp(`line ${2 * LATE + 2}: UNIQUE constraint failed: t.id`);
  await assert.rejects(load(dir, db, "5,1,x\n", { pk: "id" }), line);
  assert.equal(db.value("select count(*) from sqlite_master"), 0);
  const counts = await load(dir, db, "5,1,x\n", { pk: "id", ignore: true });
  assert.deepEqual(counts, { inserted: ROWS - 1, replaced: 0, ignored: 1 });
});

test("a late cell still changes its column's type", async (dir) => {
  using db = new Connection();
  await load(dir, db, "007,1,x\n");
  assert.deepEqual(rows(db).slice(LATE, LATE + 2).map(([id]) => id), ["007", `${LATE + 1}`]);
});

test("an upsert goes on after a row that has to be an update", async (dir) => {
  using db = new Connection();
  db.exec(`create table t (id integer primary key, size real, note text, kept default 0,
    check (size > 0 or kept)); insert into t values (${LATE}, 1, '', 1)`);
  await load(dir, db, `${LATE},-1,x\n`, { upsert: true });
  const expected = (_, i) => i === LATE ? [LATE, -1, "x", 1] : [...plainRow(i), 0];
  assert.deepEqual(rows(db), Array.from({ length: ROWS }, expected));
});

test("callbacks may use the connection, and triggers may call JavaScript", async (dir) => {
  using db = new Connection();
  const seen = [];
  const note = () => seen.push(db.value("select count(*) from t"));
  await load(dir, db, '1,1,"stray" quote\n', { note });
  assert.ok(seen.length === 1 && seen[0] <= LATE);
  let calls = 0;
  createFunction(db, "tick", () => ++calls);
  db.exec("create trigger ticks after insert on t begin select tick(); end");
  await load(dir, db, plainLine(0));
  assert.equal(calls, ROWS);
});
