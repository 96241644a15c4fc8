// Every command that writes to a database, when the disk is full and when another process holds the
// lock: a clear error, and the database as it was.
import assert from "node:assert/strict";
import { loadersOf } from "../../src/cli/catalog.ts";
import { catalog } from "../../src/commands/catalog.ts";
import { quoteName } from "../../src/sqlite/quote.ts";
import { isInstalled } from "../helpers/programs.ts";
import { Repo } from "../helpers/repo.ts";
import { execAside, serveSource } from "../helpers/source.ts";
import { STRATA, test } from "../helpers/workdir.ts";

/** The arguments of each writing command, with DB for the database. */
const WRITERS = {
  "history": ["DB", "repo/more.csv", "--repo", "repo", "--id", "id"],
  "snapshot": ["DB", "more.csv", "--id", "id", "-n", "seen"],
  "as-of": ["DB", "2100-01-01", "-n", "seen", "--save", "then"],
  "series": ["DB", "-n", "seen", "--by", "name", "--save", "totals"],
  "changes": ["DB", "-n", "seen", "--since-last", "daily", "--last", "1"],
  "scrape": ["--config", "scraper/strata.yaml", "--database", "DB"],
  "insert": ["DB", "people", "more.csv"],
  "upsert": ["DB", "people", "more.csv", "--pk", "id"],
  "csvs": ["more.csv", "DB"],
  "bulk": ["DB", "insert into people (id, name) values (:id, :name)", "more.csv"],
  "insert-files": ["DB", "files", "more.csv"],
  "merge": ["DB", "other.db"],
  "query": ["DB", "update people set name = name || name"],
  "create-database": ["DB", "--enable-wal"],
  "create-table": ["DB", "pets", "id", "integer"],
  "create-view": ["DB", "everyone", "select * from people"],
  "create-index": ["DB", "people", "name"],
  "drop-table": ["DB", "people"],
  "drop-view": ["DB", "names"],
  "drop-index": ["DB", "people", "by_town"],
  "rename-table": ["DB", "people", "folk"],
  "duplicate": ["DB", "people", "copy"],
  "add-column": ["DB", "people", "age", "integer"],
  "add-foreign-key": ["DB", "people", "id", "notes", "id"],
  "add-foreign-keys": ["DB", "people", "id", "notes", "id"],
  "index-foreign-keys": ["DB"],
  "transform": ["DB", "people", "--rename", "name", "title"],
  "extract": ["DB", "people", "town"],
  "convert": ["DB", "people", "name", "value + value"],
  "enable-fts": ["DB", "people", "name"],
  "populate-fts": ["DB", "notes", "body"],
  "rebuild-fts": ["DB"],
  "disable-fts": ["DB", "notes"],
  "optimize": ["DB"],
  "index": ["DB", "beta.json"],
  "diffable load": ["DB", "dumped"],
  "migrate": ["DB", "migrations.js"],
  "vacuum": ["DB"],
  "analyze": ["DB"],
  "analyze-tables": ["DB", "--save"],
  "enable-wal": ["DB"],
  "enable-counts": ["DB"],
  "reset-counts": ["DB"],
  "disable-wal": ["DB"],
  "add-geometry-column": ["DB", "notes", "shape"],
  "create-spatial-index": ["DB", "people", "shape"],
};

/** The commands that start from another database than start.db. */
const STARTS = {
  "disable-wal": "wal.db",
  "add-geometry-column": "spatial.db",
  "create-spatial-index": "spatial.db",
};

/** They do not write to an existing database. */
const OTHERS = [
  ..."diff log blame rows memory serve search tables views schema indexes triggers dump".split(" "),
  ..."types diagram install uninstall plugins completions".split(" "),
  ..."survey csv-diff init publish licenses".split(" "),
  ...["diffable dump", "diffable objects"],
];

const wordsOf = (name, database) =>
  name.split(" ").concat(WRITERS[name].map((word) => word === "DB" ? database : word));

/** Make the databases and files that the commands need, and return the cases to try. */
function prepare(dir, source) {
  const numbers = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 1000)";
  dir.setup(
    "start.db",
    `create table people (id integer primary key, name text, town text);
    create table notes (id integer primary key, body text, author integer references people (id));
    create index by_town on people (town);
    create view names as select name from people;
    ${numbers} insert into people select i, 'Person number ' || i, 'Town ' || i % 50 from n;
    insert into notes select id, 'A note about ' || name, id from people;`,
  );
  dir.ok(["enable-fts", "start.db", "notes", "body"]);
  const rows = Array.from({ length: 1000 }, (_, i) => `${2000 + i},Newcomer number ${i}\n`);
  dir.write("more.csv", "id,name\n" + rows.slice(500).join(""));
  dir.ok(wordsOf("snapshot", "start.db"));
  dir.write("more.csv", "id,name\n" + rows.join(""));
  dir.ok(["insert", "other.db", "newcomers", "more.csv"]);
  dir.ok(["diffable", "dump", "other.db", "dumped", "--all"]);
  const sql = "select id as key, name as title from newcomers";
  dir.write("beta.json", { "other.db": { newcomers: { sql } } });
  dir.write(
    "migrations.js",
    `export default { name: "m", migrations: [function copy(db) {
      db.table("people").duplicate("copy");
    }] };`,
  );
  new Repo(dir).versions("more.csv", [dir.read("more.csv")]);
  source.answer(dir.read("more.csv"));
  const scraper = new Repo(dir, "scraper");
  const item = { file: "more.csv", id: "id", scrape: { url: source.url } };
  scraper.commits([{ "more.csv": dir.read("more.csv"), "strata.yaml": { histories: { item } } }]);
  scraper.git("reset", "--hard");
  dir.ok(["enable-wal", copy(dir, "start.db", "wal.db")]);
  dir.run(["add-geometry-column", copy(dir, "start.db", "spatial.db"), "people", "shape"]);
  const hasSpatialite = contentsOf(dir, "spatial.db").includes("geometry_columns");
  return Object.keys(WRITERS).map((name) => ({ name, start: STARTS[name] ?? "start.db" }))
    .filter(({ start }) => start !== "spatial.db" || hasSpatialite);
}

function copy(dir, from, to) {
  Deno.copyFileSync(dir.path(from), dir.path(to));
  return to;
}

function contentsOf(dir, database) {
  using db = dir.open(database);
  assert.deepEqual(db.all("pragma integrity_check"), [{ integrity_check: "ok" }]);
  const objects = db.all("select * from sqlite_schema order by name");
  const rows = objects.filter(({ type, rootpage }) => type === "table" && rootpage > 0)
    .map(({ name }) => db.all(`select * from ${quoteName(name)}`));
  return JSON.stringify([objects.map(({ sql }) => sql), rows]);
}

/** What is wrong with the way that a command failed on `database`. */
function faultsOf(dir, { name, start }, database, { code, stderr }, pattern) {
  const isClear = code === 1 && pattern.test(stderr) && !/bug in strata|\n +at /.test(stderr);
  return [
    !isClear && `${name} exited with ${code}: ${stderr}`,
    contentsOf(dir, database) !== contentsOf(dir, start) && `${name} changed the database`,
  ].filter(Boolean);
}

Deno.test("every command is either tried here or known not to write", () => {
  const known = new Set([...Object.keys(WRITERS), ...OTHERS]);
  assert.deepEqual(known, new Set(loadersOf(catalog).keys()));
});

test("a full disk stops each writing command clearly, and loses nothing", async (dir) => {
  await using source = serveSource();
  const faults = [];
  for (const one of prepare(dir, source)) {
    const database = `${one.name}.db`;
    const runWithin = (kilobytes) => {
      const limited = ["bash", "-c", `trap "" XFSZ; ulimit -f ${kilobytes}; exec "$@"`, "bash"];
      return execAside(dir, [
        ...limited,
        ...STRATA,
        ...wordsOf(one.name, copy(dir, one.start, database)),
      ]);
    };
    // First the database cannot grow. If the command gets by, then not even a journal fits.
    const first = await runWithin(Deno.statSync(dir.path(one.start)).size / 1024);
    const failure = first.code ? first : await runWithin(1);
    faults.push(...faultsOf(dir, one, database, failure, /free space|I\/O error/));
  }
  assert.deepEqual(faults, []);
}, { ignore: !isInstalled("bash") });

test("another writer's lock stops each writing command clearly, and loses nothing", async (dir) => {
  await using source = serveSource();
  // All at once, since each waits some seconds for the lock.
  const faults = await Promise.all(
    prepare(dir, source).map(async (one) => {
      const database = copy(dir, one.start, `${one.name}.db`);
      using holder = dir.open(database);
      holder.exec("begin immediate");
      const failure = await execAside(dir, [...STRATA, ...wordsOf(one.name, database)]);
      holder.exec("rollback");
      return faultsOf(dir, one, database, failure, /Error: .*another process is using/);
    }),
  );
  assert.deepEqual(faults.flat(), []);
});
