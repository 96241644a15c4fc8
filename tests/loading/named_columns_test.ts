// `memory` leaves out the columns that its query cannot read.
import assert from "node:assert/strict";
import { loadAsTables } from "../../src/loading/load-as-tables.ts";
import { namedColumns } from "../../src/loading/named-columns.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { test } from "../helpers/workdir.ts";

const QUERIES = [
  "select count(*) from t;",
  'select "Home Town", count(*), sum(n * N) from t group by 1',
  "select [home town], max(t.'code') from t",
  "select count(*) from t a join t b using (n) where n in (1, 1400)",
  "select * from t where n > 1400",
  "select n, t.* from t where n > 1400",
  "select distinct * from t where n > 1400",
  "select count(*) from t natural join t b",
  "select (1400, 'x2', '1400', 'a') in t",
  "select type from pragma_table_info('t')",
];

test("a query's answer is that of the whole file", async (dir) => {
  const line = (i) => `${i},x${i % 3},${i === 1450 ? "007" : i},"a"\n`;
  const text = "n,Home Town,code,rest\n" + Array.from({ length: 1500 }, (_, i) => line(i)).join("");
  const files = [{ path: dir.path(dir.write("rows.csv", text)) }];
  const answer = async (sql, isNeeded) => {
    using db = new Connection();
    await loadAsTables(db, files, { isNeeded });
    return db.all(sql);
  };
  for (const sql of QUERIES) {
    assert.deepEqual(await answer(sql, namedColumns(sql)), await answer(sql), sql);
  }
  const [{ kept }] = await answer("select count(rest) as kept from t", namedColumns(QUERIES[1]));
  assert.ok(kept < 1100);
});
