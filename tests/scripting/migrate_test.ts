import assert from "node:assert/strict";
import { unifiedHunks } from "../../src/cli/reports/line-diff.ts";
import { test } from "../helpers/workdir.ts";

const MIGRATIONS = `
  import type { Database } from "@strata/strata";
  export default {
    name: "pets",
    migrations: [
      function create(db: Database) { db.t.dogs.create({ id: "integer" }); },
      { name: "name", run: (db: Database) => db.t.dogs.addColumn("name") },
    ],
  };
  export const shop = {
    name: "shop",
    migrations: [{ name: "name", transactional: false, run: (db: Database) => db.enableWal() }],
  };`;

const applied = (dir) =>
  dir.arrays("a.db", "select migration_set || ':' || name from _sqlite_migrations").flat().sort();
const migrate = (...args) => ["migrate", "a.db", ...args];

test("migrate finds modules, applies each migration once, and records it", (dir) => {
  dir.fails(migrate(), /no migrations.ts or migrations.js in \./);
  dir.write("app/migrations.ts", MIGRATIONS);
  dir.write("node_modules/x/migrations.js", "throw new Error()");
  dir.write(".hidden/migrations.js", "throw new Error()");
  assert.equal(dir.ok(migrate()), "");
  dir.ok(migrate("app", "app/migrations.ts"));
  assert.deepEqual(applied(dir), ["pets:create", "pets:name", "shop:name"]);
  const [first] = dir.rows("a.db", "select * from _sqlite_migrations");
  assert.deepEqual(Object.keys(first), ["id", "migration_set", "name", "applied_at"]);
  assert.match(first.applied_at, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{6}\+00:00$/);
});

test("--list changes nothing, and honours the records of sqlite-utils", (dir) => {
  dir.write("migrations.ts", MIGRATIONS);
  assert.match(dir.ok(migrate("--list")), /Applied:\n\n {2}Pending:\n {4}create\n {4}name\n/);
  assert.equal(dir.exists("a.db"), false);
  dir.setup(
    "a.db",
    `create table _sqlite_migrations (migration_set, name, applied_at, primary key (migration_set, name));
     insert into _sqlite_migrations values ('pets', 'create', 'then'), ('shop', 'name', 'later');
     create table dogs (id)`,
  );
  assert.equal(
    dir.ok(migrate("--list")),
    "Migrations for: pets\n\n  Applied:\n    create - then\n\n  Pending:\n    name\n\n" +
      "Migrations for: shop\n\n  Applied:\n    name - later\n\n  Pending:\n    (none)\n\n",
  );
  dir.ok(migrate());
  assert.equal(applied(dir).length, 3);
});

test("--stop-before is checked first, and --verbose shows the change", (dir) => {
  dir.write("migrations.ts", MIGRATIONS);
  dir.fails(migrate("--stop-before", "craete"), /names no migration. Did you mean "create"/);
  assert.match(dir.ok(migrate("--stop-before", "name", "-v")), /Schema before:\n\n {2}\(empty\)\n/);
  assert.deepEqual(applied(dir), ["pets:create"]);
  dir.fails(migrate("--stop-before", "create"), /it has been applied/);
  assert.match(
    dir.ok(migrate("--stop-before", "pets:name", "-v")),
    /after:\n\n {2}\(unchanged\)\n$/,
  );
  assert.deepEqual(applied(dir), ["pets:create", "shop:name"]);
  assert.equal(
    dir.ok(migrate("-v")).split("Schema diff:\n\n")[1],
    `     ON "_sqlite_migrations" ("migration_set", "name");
 CREATE TABLE "dogs" (
    "id" INTEGER
-);
+, "name" TEXT);
`,
  );
});

test("a migration that fails is undone, and the earlier ones stay", (dir) => {
  for (const ending of ["await null; throw new Error('oops')", "db.commit()"]) {
    dir.write(
      "m.js",
      `export default { name: "s", migrations: [
         function one(db) { db.t.t.insert({ a: 1 }); },
         async function two(db) { db.t.t.insert({ a: 2 }); ${ending}; }] }`,
    );
    dir.fails(migrate("m.js"), /Migration "two" of "s" failed: (oops|COMMIT).*\nIt was undone/);
    assert.deepEqual([applied(dir), dir.arrays("a.db", "select a from t")], [["s:one"], [[1]]]);
  }
});

test("two processes apply a migration once between them", async (dir) => {
  dir.write(
    "migrations.js",
    `export default { name: "s", migrations: [async function slow(db) {
       db.t.t.insert({ a: 1 }); await new Promise((done) => setTimeout(done, 300)); }] }`,
  );
  const results = await Promise.all([1, 2].map(() => dir.spawn(migrate()).output()));
  assert.deepEqual(results.map(({ code }) => code), [0, 0]);
  assert.deepEqual(dir.arrays("a.db", "select a from t"), [[1]]);
});

test("a module that is not migrations is named", (dir) => {
  const set = (list) => `export default { name: "s", migrations: [${list}] }`;
  const fails = (name, source, pattern) => dir.fails(migrate(dir.write(name, source)), pattern);
  fails("empty.js", "export const a = 1", /empty.js exports no migrations/);
  fails("broken.js", "export default {", /Cannot import .*broken.js/);
  fails("migrations.py", "", /is Python/);
  fails("bare.js", set("() => {}"), /Migration 1 of "s" must be a named function/);
  fails("twice.js", set("function a() {}, function a() {}"), /name of an earlier one/);
  dir.fails(migrate("missing.js"), /does not exist/, { code: 2 });
  assert.equal(dir.exists("a.db"), false);
});

Deno.test("changes that are far apart are separate hunks", () => {
  assert.deepEqual(unifiedHunks([..."abcdefghij"], [..."Xbcdefghi"]), [
    ["@@ -1,4 +1,4 @@", "-a", "+X", " b", " c", " d"],
    ["@@ -7,4 +7,3 @@", " g", " h", " i", "-j"],
  ]);
  assert.deepEqual(unifiedHunks([], ["a"]), [["@@ -0,0 +1 @@", "+a"]]);
});
