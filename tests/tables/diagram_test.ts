import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

const SCHEMA = `
  create table dept (campus text, code text, primary key (campus, code));
  create table staff (
    id integer primary key, "boss id" integer references STAFF, campus text not null,
    code text not null, foreign key (campus, code) references dept);
  create virtual table notes using fts5(body)`;

test("diagram draws tables and keys for Mermaid", (dir) => {
  assert.equal(
    dir.ok(["diagram", dir.setup("a.db", SCHEMA), "--format", "mermaid"]),
    `erDiagram
  t1["dept"] {
    TEXT campus PK
    TEXT code PK
  }
  t2["staff"] {
    INTEGER id PK
    INTEGER boss_id FK "boss id"
    TEXT campus FK
    TEXT code FK
  }
  t2 }o--o| t2 : "boss id"
  t2 }o--|| t1 : "campus, code"
`,
  );
});

test("diagram draws an arrow from column to column, between the chosen tables", (dir) => {
  const arrows = (...tables) => dir.ok(["diagram", "a.db", ...tables]).match(/t\d.* -> .*/g);
  dir.setup("a.db", SCHEMA);
  assert.deepEqual(arrows(), ["t2:c1 -> t2:c0;", "t2:c2 -> t1:c0 [label=<campus, code>];"]);
  assert.deepEqual(arrows("staff"), ["t1:c1 -> t1:c0;"]);
});

test("names stay text in both languages", (dir) => {
  dir.setup("a.db", `create table "<b>""&" ("x""]\n}" "a<b", pk)`);
  const graphviz = dir.ok(["diagram", "a.db"]);
  assert.match(graphviz, /<b>&#60;b&#62;&#34;&#38;<\/b>/);
  assert.match(graphviz, />x&#34;&#93; } a&#60;b</);
  assert.deepEqual(dir.ok(["diagram", "a.db", "--format", "mermaid"]).split("\n").slice(1, 4), [
    '  t1["#60;b#62;#34;#38;"] {',
    '    a_b x____ "x#34;#93;#10;#125;"',
    '    ANY _pk "pk"',
  ]);
});
