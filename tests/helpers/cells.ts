// Awkward cell values, and an exact picture of a database to compare them by.
import * as fc from "fast-check";
import { float, integer } from "../../src/base/value.ts";
import { quoteName } from "../../src/sqlite/quote.ts";

// deno-fmt-ignore
const PIECES = ["a", " ", ",", '"', "'", "\\", "\t", "\r", "\n", "\0", "\x7f", "é", "日", "😀", "\ufffd", "\ud83d!", "{0}", "b'x'"];

export const anyText = fc.string({ unit: fc.constantFrom(...PIECES) });

export const anyCell = fc.oneof(
  fc.constant(null),
  fc.integer(),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(integer),
  fc.double({ noNaN: true }).map(float),
  fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => float(digits / 10 ** places)),
  anyText,
  fc.uint8Array(),
);

/** The schema, and every row of every table but the shadow ones, with types and exact bytes. */
export function picture(db) {
  const tables = db.column(
    `select name from pragma_table_list where schema = 'main' and type in ('table', 'virtual')
     and name not in ('sqlite_schema', 'sqlite_stat1', 'sqlite_stat4') order by name`,
  );
  return {
    schema: db.all(
      "select name, trim(sql, char(10)) from sqlite_master where name not like 'sqlite_stat%' order by 1",
    ),
    version: db.value("pragma user_version"),
    rows: tables.map((table) => {
      const cells = db.column("select name from pragma_table_xinfo(?) where hidden <> 1", [table])
        .map((name) => `${quoteName(name)}, hex(${quoteName(name)})`);
      const sql = `select ${cells} from ${quoteName(table)}`;
      return [table, Array.from(db.arrays(sql), (row) => Deno.inspect(row)).sort()];
    }),
  };
}

/** Some of everything that a database can hold. */
export const RICH_SCHEMA = `
  create table t (id integer primary key autoincrement, name text, f real, b blob, twice as (id * 2), z);
  insert into t (name, f, b, z) values ('é😀', 1.0, x'00ff27', 9007199254740993),
    ('a' || char(13, 10, 0) || 'b', -1e999, 'b''x''', cast(x'ff41' as text)), (null, null, null, null),
    ('gone', 0, 0, 0);
  delete from t where name = 'gone';
  create table "a/b" (k text primary key, v) without rowid;
  insert into "a/b" values ('z', 1), ('a', 2.0);
  create table notes (body);
  insert into notes values ('gone'), ('red fox'), ('grey owl');
  delete from notes where body = 'gone';
  create virtual table notes_fts using fts5(body, content=notes);
  insert into notes_fts (notes_fts) values ('rebuild');
  insert into notes_fts (notes_fts, rank) values ('rank', 'bm25(2.0)');
  create virtual table own using fts4(body);
  insert into own (rowid, body) values (7, 'hello');
  create virtual table bare using fts5(body, content='');
  insert into bare (rowid, body) values (3, 'hello');
  create virtual table boxes using rtree(id, low, high);
  insert into boxes values (5, 1.1, 2.2);
  create index named on t (name) where f > 0;
  create view v as select * from t -- a comment
  ;
  create trigger indexed after insert on notes begin
    insert into notes_fts (rowid, body) values (new.rowid, new.body);
  end;
  pragma user_version = 4;
  analyze;`;

/** What the indexes of {@link RICH_SCHEMA} answer. */
export function richAnswers(db) {
  return [
    "select rowid, body from notes_fts('owl')",
    "select v from notes_fts_config where k = 'rank'",
    "select rowid from own where own match 'hello'",
    "select rowid from bare('hello')",
    "select id from boxes where low < 2",
    "pragma integrity_check",
  ].map((sql) => [...db.arrays(sql)]);
}
