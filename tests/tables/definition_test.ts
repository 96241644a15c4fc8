// The tokenizer and the CREATE TABLE parser, against SQLite's own reading of the same text.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Connection } from "../../src/sqlite/connection.ts";
import { quoteName } from "../../src/sqlite/quote.ts";
import { codeTokens, tokenize, unquote } from "../../src/sqlite/tokens.ts";
import { parseCreateTable, primaryKeyOf } from "../../src/tables/definition/definition.ts";
import { definitionSql } from "../../src/tables/definition/sql.ts";
import * as introspect from "../../src/tables/introspect.ts";
import { choices, lines } from "../helpers/schema.ts";

Deno.test("the tokens of any text add up to that text", async () => {
  const unit = fc.constantFrom(..."'\"`[]-/*\n xX1.e+?:$(),;|<>=é\0");
  await fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), (sql) => {
      assert.equal(tokenize(sql).map(({ text }) => text).join(""), sql);
      assert.equal(
        unquote(codeTokens(quoteName(sql.replaceAll("\0", "")))[0]),
        sql.replaceAll("\0", ""),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("tokens end where SQLite ends them", () => {
  const tokens = codeTokens(`x'0A'x 'it''s'--'\n[a"b]."c""" 1.e-3.5 ?2->>:é/**/<>-1 /* open`);
  assert.equal(
    tokens.map(({ kind, text }) => `${kind[0]}${text}`).join(" "),
    `bx'0A' wx s'it''s' n[a"b] s. n"c""" n1.e-3 n.5 p?2 s->> p:é s<> s- n1`,
  );
});

// deno-fmt-ignore
const [NAMES, TYPES, CONSTRAINTS, TABLE_CONSTRAINTS, GAPS] = [
  ["a", "key", "generated", "é", '"check"', "[x, y]", "`q``(`", "'s'", '"--"', "strict", '""'],
  ["", "integer", "INT", "text", "varchar ( 10 , -2 )", "unsigned big int", '"my type"', "any", "real"],
  [
    "primary key", "primary key desc", "primary key on conflict replace autoincrement", "not null",
    "not null on conflict ignore", "null", "unique", "unique on conflict fail", "default null",
    "default - 1", "default +2.5", "default 'a,)'", "default ( 1 + 1 )", "default x'00'",
    "default true", 'default "word"', "default word", "collate nocase", 'collate "rtrim"',
    "check ( @ is not 5 )", "check ( t . @ <> ')' or cast ( @ as text ) = 'x' )", "references p",
    "references [p] ( id ) on delete set default on update set null", "references p match full",
    "references 'p' deferrable initially deferred", "not deferrable", "deferrable initially deferred",
    "as ( 7 )", "generated always as ( 'a' || 'b' ) stored", "constraint n1", 'constraint "not"',
  ],
  [
    "primary key ( @ )", "primary key ( @ desc , # )", "primary key ( @ autoincrement )",
    "unique ( @ collate nocase , # ) on conflict ignore", "unique ( ( @ ) )", "check ( @ < # )",
    "foreign key ( @ ) references p not deferrable", "constraint c1 unique ( # asc )",
    "foreign key ( @ , # ) references p ( id , b ) on delete cascade", "constraint c2",
  ],
  [" ", " ", " ", " ", " ", " ", "\n", " /* , ) */ ", " -- unique, '\n"],
];

function randomTable({ next, pick }) {
  const some = (items, most) => Array.from({ length: next() % (most + 1) }, () => pick(items));
  const names = [...new Set([pick(NAMES), ...some(NAMES, 3)])];
  const words = (template, own = pick(names)) =>
    template.split(" ").map((word) =>
      word === "@"
        ? own
        : word === "#"
        ? pick(names)
        : /^[a-z]+$/.test(word) && next() % 2
        ? word.toUpperCase()
        : word
    );
  const parts = [
    ...names.map((
      name,
    ) => [name, pick(TYPES), ...some(CONSTRAINTS, 3).flatMap((c) => words(c, name)), ","]),
    ...some(TABLE_CONSTRAINTS, 2).map((
      constraint,
    ) => [...words(constraint), pick([",", ",", " "])]),
  ].flat().slice(0, -1);
  const options = pick(["", "", "", "strict", "without rowid", "WITHOUT ROWID , STRICT"]);
  return ["create table t", "(", ...parts, ")"].map((word) => word + pick(GAPS)).join("") + options;
}

/** All that SQLite tells of a table, and how it treats some rows. Nothing if it rejects the SQL. */
function behaviour(sql) {
  using db = new Connection();
  try {
    db.exec(`create table p (id integer primary key, b, unique (id, b)); ${sql}`);
  } catch {
    return;
  }
  const columns = introspect.columnsOf(db, "t");
  const filled = columns.filter(({ generated }) => !generated).map(({ name }) => quoteName(name));
  db.exec("pragma foreign_keys = on; insert into p values (1, 1); begin");
  const accepted = ["1", "1", "5", "null", "'a'", "'A'", "'a '", "9"].flatMap((value) =>
    [filled, filled.slice(0, 1)].map((names) => {
      try {
        return db.run(`insert into t (${names}) values (${names.map(() => value)})`);
      } catch {
        return "rejected";
      }
    })
  );
  const sorted = (items) => items.map((item) => JSON.stringify(item).toLowerCase()).sort();
  const words = (text) => codeTokens(text ?? "").map(unquote);
  const keyColumns = (name) => introspect.indexColumns(db, name).filter(({ key }) => key);
  return {
    sql: introspect.findObject(db, "t").sql,
    names: columns.map(({ name }) => name),
    pk: introspect.primaryKeys(db, "t"),
    columns: sorted(
      columns.map((column) => ({
        ...column,
        type: words(column.type.replace(/generated[^]*/i, "")),
        defaultSql: words(column.defaultSql),
      })),
    ),
    traits: [introspect.tableTraits(db, "t"), introspect.rowidAlias(db, "t")],
    keys: sorted(introspect.foreignKeysOf(db, "t")),
    indexes: sorted(introspect.indexesOf(db, "t").map(({ name }) => keyColumns(name))),
    rows: [accepted, lines(db, "select * from t").sort()],
  };
}

Deno.test("a table that is parsed and written out again is the same table to SQLite", async () => {
  let accepted = 0;
  await fc.assert(
    fc.property(choices, (choose) => {
      const original = behaviour(randomTable(choose));
      if (!original) return;
      accepted++;
      const parsed = parseCreateTable(original.sql);
      const written = definitionSql(parsed);
      const context = `${original.sql}\n${written}`;
      assert.deepEqual(parsed.columns.map(({ name }) => name), original.names, context);
      assert.deepEqual([...new Set(primaryKeyOf(parsed))], original.pk, context);
      assert.deepEqual({ ...behaviour(written), sql: original.sql }, original, context);
      assert.equal(definitionSql(parseCreateTable(written)), written, context);
    }),
    { seed: 1, numRuns: Number(Deno.env.get("RUNS") ?? 600), endOnFailure: true },
  );
  assert.ok(accepted > 150, `SQLite accepted only ${accepted} tables`);
});
