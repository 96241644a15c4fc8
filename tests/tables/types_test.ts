import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { ROOT, test } from "../helpers/workdir.ts";

const SCHEMA = `
  create table order_items (
    id integer primary key, name text not null, kg real, photo blob, made date, anything,
    "two words" varchar(9), loud text as (upper(name)));
  create table "order items" (code text primary key) without rowid;
  create table "2024" ("*/ ""x"" \u2028" int);
  create table schema (id integer primary key autoincrement);
  create view names as select name from order_items;
  create virtual table notes using fts5(body)`;

test("types prints an interface for each table and view", (dir) => {
  dir.setup("a.db", SCHEMA);
  assert.equal(
    dir.ok(["types", "a.db", "ORDER_ITEMS"]),
    `// Made by \`strata types\`. Run it again when the schema changes.

export interface OrderItems {
  id: number;
  name: string;
  kg: number | null;
  photo: Uint8Array | null;
  made: string | number | null;
  anything: string | number | Uint8Array | null;
  "two words": string | null;
  readonly loud: string | null;
}

export interface Schema {
  tables: {
    order_items: OrderItems;
  };
  views: Record<never, never>;
}
`,
  );
  const all = dir.ok(["types", "a.db", "--bigint"]);
  assert.deepEqual(
    all.match(/(?<=interface )\w+/g),
    ["OrderItems", "OrderItems2", "Table2024", "Schema2", "Notes", "Names", "Schema"],
  );
  assert.match(all, /id: number \| bigint;/);
  dir.fails(["types", "a.db", "nmes"], /Did you mean "names"/);
});

test("the compiler checks a table's rows against what types printed", (dir) => {
  dir.write("rows.ts", dir.ok(["types", dir.setup("a.db", SCHEMA)]));
  dir.write(
    "main.ts",
    `import { Database, type Table } from "${pathToFileURL(ROOT)}src/mod.ts";
     import type { OrderItems, Schema } from "./rows.ts";
     using db = new Database<Schema>("a.db");
     const items: Table<OrderItems> = db.t.order_items;
     const id: number = items.insert({ name: "nail", kg: 0.1, made: new Date(0) }).id;
     const name: string = db.table("order_items").get(id).name;
     const viewed: (string | null)[] = db.v.names.rows.map((row) => row.name).toArray();
     const named = new Database("a.db").table<OrderItems>("order_items").xtra({ name }).get({ id });
     console.log(named.loud, viewed[0], \`\${items.c["two words"]}\`);
     export function mistakes() {
       // @ts-expect-error: no such column
       items.insert({ nmae: "nail" });
       // @ts-expect-error: a number's column
       items.update(1, { kg: "heavy" });
       // @ts-expect-error: NOT NULL
       items.upsertAll([{ id: 1, name: null }]);
       // @ts-expect-error: may be null
       items.get(1).kg.toFixed();
       // @ts-expect-error: the row may have been ignored
       items.insert({}, { ignore: true }).id;
       // @ts-expect-error: no such column
       items.c.nmae;
       // @ts-expect-error: no such table
       db.t.orders;
       // @ts-expect-error: a view
       db.v.names.insert({});
       // @ts-expect-error: a scope has rows only
       items.xtra({ name }).drop();
     }`,
  );
  const config = `${ROOT}deno.json`;
  const result = dir.exec([Deno.execPath(), "run", "-A", "-q", "--check", "-c", config, "main.ts"]);
  assert.equal(result.stdout, 'NAIL nail "order_items"."two words"\n', result.stderr);
});
