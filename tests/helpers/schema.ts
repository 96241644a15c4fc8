// In-memory databases for the tests of schema changes.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Connection } from "../../src/sqlite/connection.ts";

export function database(script) {
  const db = new Connection();
  db.exec(script);
  return db;
}

/** A query's rows, each as one line of SQL literals, so that types count. */
export function lines(db, sql) {
  const literal = (value) => typeof value === "string" ? `'${value}'` : `${value}`;
  return Array.from(db.arrays(sql), (row) => row.map(literal).join(","));
}

/** The stored SQL of a table or other object, on one line. */
export function sqlOf(db, name) {
  return db.value("select sql from sqlite_master where name = ?", [name])?.replace(/\s+/g, " ");
}

/** The whole schema, and every row of every table. */
export function snapshot(db) {
  const tables = db.column("select name from sqlite_master where type = 'table' and rootpage");
  return [
    lines(db, "select name, sql from sqlite_master"),
    ...tables.map((name) => lines(db, `select * from "${name.replaceAll('"', '""')}"`)),
  ];
}

/** Expect an error that matches, and the database as it was. */
export function refuses(db, work, pattern) {
  const before = snapshot(db);
  assert.throws(work, pattern);
  assert.deepEqual(snapshot(db), before);
  assert.equal(db.inTransaction, false);
}

/** A source of random choices, for generators whose later choices depend on earlier ones. */
export const choices = fc.noBias(fc.integer({ min: 1, max: 0x7ffffffe })).map((seed) => {
  let state = seed;
  const next = () => (state = state * 48271 % 0x7fffffff) >> 4;
  const pick = (items) => items[next() % items.length];
  return { next, pick, oneIn: (odds) => next() % odds === 0, [fc.toStringMethod]: () => `${seed}` };
});
