// Random changes to random schemas. A changed database must go on behaving as an untouched twin.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { StrataError } from "../../src/base/errors.ts";
import { quoteName as q } from "../../src/sqlite/quote.ts";
import { extract } from "../../src/tables/extract/extract.ts";
import { enableFts } from "../../src/tables/fts/fts.ts";
import { columnNames, schemaObjects } from "../../src/tables/introspect.ts";
import { transform, transformSql } from "../../src/tables/transform/transform.ts";
import { choices, database, lines, snapshot } from "../helpers/schema.ts";

const NAMES = ["a", "b", "order", 'q"x', "é f", "t", "v1", "2024"];
const VALUES = [
  "'x'",
  "'X'",
  "'007'",
  "''",
  "1",
  "2.5",
  "0.1 + 0.2",
  "9007199254740993",
  "x'00ff'",
  "null",
];
const RUNS = { seed: 1, numRuns: Number(Deno.env.get("RUNS") ?? 80), endOnFailure: true };

/** The table `t` has the key `id`, some random columns, and things of every kind that use them. */
function randomSchema({ pick, oneIn }) {
  const names = [...new Set([pick(NAMES), pick(NAMES), pick(NAMES), pick(NAMES)])];
  const any = () => q(pick(names));
  const maybe = (odds, sql) => oneIn(odds) ? sql : "";
  const key = pick([
    "integer primary key",
    "integer primary key autoincrement",
    "int primary key",
    "int unique",
  ]);
  const withoutRowid = key === "int primary key" && oneIn(2);
  const strict = oneIn(5);
  const columns = names.map((name) =>
    `${q(name)} ${
      strict ? "any" : pick(["", "text", "integer", "real", "varchar(9)", "numeric"])
    } ` +
    maybe(5, "collate nocase ") + maybe(8, "not null ") + maybe(8, "unique ") +
    maybe(5, "default 'd' ") + maybe(5, `check (${q(name)} is not 'X')`)
  );
  const [viewed, logged] = [any(), any()];
  const script = [
    `create table t (id ${key}, ${columns}` +
    maybe(4, `, g any as (quote(${any()})) ${pick(["stored", "virtual"])}`) +
    maybe(5, `, check (${any()} is not 2.5)`) + maybe(6, `, unique (${any()}, id)`) + ")" +
    [strict ? "strict" : "", withoutRowid ? "without rowid" : ""].filter(Boolean),
    "create table log (entry)",
    `create table child (t_id references t (id) on delete ${pick(["cascade", "set null"])})`,
    maybe(3, `create index plain on t (${any()} desc)`),
    maybe(4, `create unique index odd on t (length(${any()}), id) where ${any()} is not null`),
    maybe(
      3,
      `create trigger own after update of ${logged} on t begin insert into log values (new.${logged}); end`,
    ),
    maybe(3, "create trigger gone after delete on t begin insert into log values (old.id); end"),
    maybe(
      3,
      `create view v1 as select id, ${viewed} from t; create view v2 as select id, ${viewed} from v1`,
    ),
  ].join(";\n");
  const row = () => names.map(() => pick(VALUES));
  const searched = withoutRowid || !oneIn(4) ? undefined : pick(names);
  return {
    names,
    script,
    withoutRowid,
    searched,
    rows: [3, 9, 4, 20].map((id) => [id, row()]),
    row,
  };
}

function build({ names, script, rows, searched }) {
  const db = database(`pragma foreign_keys = on; ${script}`);
  if (searched) enableFts(db, "t", [searched], { createTriggers: true });
  for (const [id, values] of rows) {
    db.exec(`insert or ignore into t (id, ${names.map(q)}) values (${id}, ${values})`);
  }
  db.exec("delete from t where id in (9, 20); insert into child select id from t");
  return db;
}

/** What the database holds, with the columns of `t` in a given order. */
function contents(db, { withoutRowid, searched }, columns) {
  const has = (name) => schemaObjects(db).some((object) => object.name === name);
  if (searched) db.exec("insert into t_fts (t_fts, rank) values ('integrity-check', 1)");
  return [
    `select ${withoutRowid ? "" : "rowid,"} ${columns.map(q)} from t order by ${q(columns[0])}`,
    "select * from log",
    "select * from child",
    "select type, name from sqlite_master where sql not null and name not glob '*lookup*' order by 2",
    // SQLite 3.40 reports nulls that are not there, if such a table's key is not its first column.
    ...withoutRowid ? [] : ["pragma integrity_check"],
    "pragma foreign_key_check",
    ...has("v2") ? ["select * from v2 order by 1"] : [],
    ...has("sqlite_sequence") ? ["select * from sqlite_sequence"] : [],
    ...searched ? ["select rowid from t_fts('x')"] : [],
  ].map((sql) => lines(db, sql));
}

/** False if the change was refused, in which case nothing may have changed. */
function attempt(db, nested, work) {
  const before = snapshot(db);
  try {
    nested ? db.transaction(work) : work();
    return true;
  } catch (error) {
    if (!(error instanceof StrataError) || error.name === "SqliteError") throw error;
    assert.deepEqual(snapshot(db), before);
    return false;
  }
}

function outcome(db, sql) {
  try {
    return db.run(sql);
  } catch (error) {
    return error.code;
  }
}

Deno.test("random transforms lose nothing", async () => {
  let applied = 0;
  await fc.assert(
    fc.property(choices, (choose) => {
      const { pick, oneIn, next } = choose;
      const schema = randomSchema(choose);
      using db = build(schema);
      using twin = build(schema);
      const drop = oneIn(3) ? [pick(schema.names)] : [];
      const kept = ["id", ...schema.names.filter((name) => !drop.includes(name))];
      const pool = [...kept, ...drop, "new", "n 2"];
      const after = kept.map(() => pool.splice(next() % pool.length, 1)[0]);
      const options = {
        drop,
        rename: kept.map((name, i) => [name, after[i]]),
        columnOrder: oneIn(2) ? [pick(kept), pick(kept)] : [],
      };
      const context = `${schema.script}\n${JSON.stringify(options)}`;
      const work = oneIn(4)
        ? () => {
          const script = transformSql(db, "t", options).join("\n");
          db.exec(`pragma foreign_keys = off; ${script} pragma foreign_keys = on`);
        }
        : () =>
          oneIn(2)
            ? transform(db, "t", options)
            : db.transaction(() => transform(db, "t", options));
      if (!attempt(db, false, work)) return assert.notEqual(drop.length, 0, context);
      applied++;
      assert.deepEqual(contents(db, schema, after), contents(twin, schema, kept), context);
      // A dropped column takes its constraints along, so the twin may refuse more.
      for (let i = 0; i < (drop.length === 0 ? 6 : 0); i++) {
        const [values, at, value] = [schema.row(), 1 + next() % schema.names.length, pick(VALUES)];
        const id = pick([3, 4, 30 + i]);
        const statement = pick([
          (names) => `insert into t (${names.map(q)}) values (${id}, ${values})`,
          (names) => `insert into t (${q(names[0])}, ${q(names[at])}) values (${id}, ${value})`,
          (names) => `update t set ${q(names[at])} = ${value} where ${q(names[0])} = ${id}`,
          (names) => `delete from t where ${q(names[at])} = ${value}`,
        ]);
        assert.equal(outcome(db, statement(after)), outcome(twin, statement(kept)), context);
      }
      assert.deepEqual(contents(db, schema, after), contents(twin, schema, kept), context);
    }),
    RUNS,
  );
  assert.ok(applied > RUNS.numRuns / 2);
});

Deno.test("random extracts lose nothing", async () => {
  let applied = 0;
  await fc.assert(
    fc.property(choices, (choose) => {
      const { pick, oneIn } = choose;
      const schema = randomSchema(choose);
      using db = build(schema);
      using twin = build(schema);
      const moved = [...new Set([pick(schema.names), ...oneIn(2) ? [pick(schema.names)] : []])];
      const fkColumn = pick(["lookup_id", moved[0]]);
      const rename = moved.map((name, i) => [name, `value ${i}`]);
      const context = `${schema.script}\n${moved} as ${fkColumn}`;
      if (
        !attempt(db, oneIn(2), () => extract(db, "t", moved, { table: "lookup", fkColumn, rename }))
      ) {
        return;
      }
      applied++;
      const kept = columnNames(twin, "t").filter((name) => !moved.includes(name));
      assert.deepEqual(contents(db, schema, kept), contents(twin, schema, kept), context);
      const joined = `from t left join lookup on lookup.id = t.${q(fkColumn)} order by t.id`;
      assert.deepEqual(
        lines(db, `select ${rename.map(([, name]) => `lookup.${q(name)}`)} ${joined}`),
        lines(twin, `select ${moved.map(q)} from t order by id`),
        context,
      );
    }),
    RUNS,
  );
  assert.ok(applied > RUNS.numRuns / 5);
});
