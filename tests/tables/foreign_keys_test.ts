import assert from "node:assert/strict";
import { addForeignKey, addForeignKeys } from "../../src/tables/transform/foreign-keys.ts";
import { database, lines, refuses, sqlOf } from "../helpers/schema.ts";
import { test } from "../helpers/workdir.ts";

const LIBRARY = `create table authors (id integer primary key, mentor integer);
  create table books (author_id integer, editor integer);
  insert into authors values (1, null); insert into books values (1, 2)`;

test("add-foreign-key guesses the table, and refuses a key that exists", (dir) => {
  const add = ["add-foreign-key", dir.setup("a.db", LIBRARY), "books"];
  dir.ok([...add, "author_id", "--on-delete", "cascade"]);
  dir.fails([...add, "author_id"], /Foreign key already exists for author_id => authors.id/);
  dir.ok([...add, "author_id", "authors", "id", "--ignore"]);
  dir.fails([...add, "editor"], /no obvious table/);
  dir.fails([...add, "editor", "authors", "nope"], /No such column: authors.nope/);
  assert.match(dir.run([...add, "editor", "authors"]).stderr, /^Note: Found 1 row with no match/);
  using db = dir.open("a.db");
  assert.equal(
    sqlOf(db, "books"),
    'CREATE TABLE "books" ( "author_id" INTEGER REFERENCES "authors"("id") ON DELETE CASCADE, ' +
      '"editor" INTEGER REFERENCES "authors"("id") )',
  );
});

test("add-foreign-keys adds each key once, and index-foreign-keys indexes it once", (dir) => {
  dir.setup("a.db", `${LIBRARY}; create table idx_books_author_id (x)`);
  const keys = "books author_id authors id authors mentor authors id".split(" ");
  for (let i = 0; i < 2; i++) {
    dir.ok(["add-foreign-keys", "a.db", ...keys]);
    dir.ok(["index-foreign-keys", "a.db"]);
  }
  assert.deepEqual(
    dir.arrays("a.db", "select name from sqlite_master where type = 'index' order by 1"),
    [
      ["idx_authors_mentor"],
      ["idx_books_author_id_2"],
    ],
  );
  dir.fails(["add-foreign-keys", "a.db", "books", "editor"], /four words/);
});

Deno.test("several keys are added together or not at all", () => {
  using db = database(`pragma foreign_keys = on; ${LIBRARY}`);
  const keys = [["authors", "mentor", "authors"], {
    table: "books",
    columns: "editor",
    otherTable: "authors",
  }];
  refuses(db, () => addForeignKeys(db, keys), /1 row with no match/);
});

Deno.test("a compound key is one key, and other actions are not taken for the same key", () => {
  using db = database("create table p (a, b, primary key (b, a)); create table c (x, y)");
  addForeignKey(db, "c", ["x", "y"], { otherTable: "p", onUpdate: "set null" });
  assert.deepEqual(lines(db, `select id, "to", on_update from pragma_foreign_key_list('c')`), [
    "0,'b','SET NULL'",
    "0,'a','SET NULL'",
  ]);
  refuses(db, () => addForeignKeys(db, [["c", ["x", "y"], "p"]]), /exists with other actions/);
});
