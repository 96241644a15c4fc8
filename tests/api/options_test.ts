import assert from "node:assert/strict";
import {
  Database,
  dumpFolder,
  History,
  importHistory,
  recordSnapshot,
  rowsFromFile,
  UsageError,
} from "../../src/mod.ts";

Deno.test("a misspelt option is refused, with the nearest name, and changes nothing", async () => {
  using db = new Database();
  const table = db.table("t");
  table.insert({ id: 1, a: "x" }, { pk: "id", nonsense: undefined });
  const before = [...db.iterdump()];
  for (
    const [call, meant] of [
      [() => new Database(undefined, { readOnly: true }), "readonly"],
      [() => db.table("u", { hash_id: "id" }), "hashId"],
      [() => table.insert({ id: 1 }, { replce: true }), "replace"],
      [() => table.upsertAll([{ id: 1, b: 2 }], { altr: true }), "alter"],
      [() => db.createTable("u", { a: "text" }, { not_null: ["a"] }), "notNull"],
      [() => table.transform({ type: { a: "integer" } }), "types"],
      [() => table.createIndex("a", { uniq: true }), "unique"],
      [() => table.extract("a", { fk_column: "k" }), "fkColumn"],
      [() => table.convert("a", (value) => value, { outptu: "b" }), "output"],
      [() => table.enableFts("a", { create_triggers: true }), "createTriggers"],
      [() => db.importFile("u", new Uint8Array(), { delimeter: ";" }), "delimiter"],
      [() => rowsFromFile(new Uint8Array(), { skip_rows: 1 }), "skipRows"],
      [() => importHistory(db, "a.json", { id: ["a"] }), "ids"],
      [() => recordSnapshot(db, "[]", { full_versions: true }), "fullVersions"],
      [() => new History(db, { namspace: "a" }), "namespace"],
      [() => dumpFolder(db.connection, "", { table: ["t"] }), "tables"],
    ]
  ) {
    await assert.rejects(
      async () => await call(),
      (error) => error instanceof UsageError && error.message.endsWith(`Did you mean "${meant}"?`),
    );
  }
  assert.throws(() => table.drop({ cascade: true }), /no option "cascade". The options are ignore/);
  assert.deepEqual([...db.iterdump()], before);
});
