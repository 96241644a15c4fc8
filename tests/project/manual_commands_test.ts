// The manual's `sh` blocks: each page's commands must succeed, in order, on the files that it names.
import assert from "node:assert/strict";
import { join } from "node:path";
import { addProgram, NEEDS_UNIX, STRATA_WORDS } from "../helpers/programs.ts";
import { ROOT, test } from "../helpers/workdir.ts";

const SHOP = `
  create table orders (id integer, customer, city, qty, total text, status, legacy_code);
  insert into orders values (1, 'Ann', 'Oslo', 2, '120.5', 'new', 'x');
  create table customers (id integer primary key, email text);
  insert into customers values (1, 'ann@example.com');
  create table sessions (token text)`;
const NEWS = `
  create table articles (headline text, summary text, body text, year text);
  insert into articles values ('A wildfire', ' Short ', 'Long', '2025');
  create table places (position text);
  insert into places values ('59.9,10.7')`;
const pets = (id) => `create table pets (id integer primary key); insert into pets values (${id})`;

/** What each page starts from. A `.db` is given as SQL. */
const PAGES = {
  "schema": {},
  "migrations": {},
  "code": { "news.db": NEWS },
  "input": { "prices.csv": "item,price\ntea,3\n" },
  "querying": { "shop.db": SHOP, "report.sql": "select count(*) from orders" },
  "diffable": { "shop.db": SHOP },
  "loading": {
    "orders.csv": "id,paid\n1,0\n",
    "sales.csv": "day\n4 March 2020\n",
    "corrections.ndjson": '{"id": 1, "paid": 1}\n',
    "payments.csv": "id\n1\n",
    "latest.json": [{ text: "Flood" }],
    "people.csv": "email,country\nAnn@example.com,NZ\n",
    "book.txt": "Two words",
  },
  "csvs": {
    "one.csv": "a\n1\n",
    "two.csv": "a\n2\n",
    "downloads/three.csv": "a\n3\n",
    "sales/2024/may.csv": "a\n4\n",
    "sales.csv": "Order no,Day,Sum\n1,4 March 2020,9.5\n",
    "votes.csv": "candidate,party,county\nAnn,Green,Kent\n",
    "orders.csv": "email,total\nann@example.com,3\n",
    "people.json": [{ email: "ann@example.com" }],
    "events.log": '{"level": "info"}\n',
    "holiday/beach.jpg": "sand",
    "todo.md": "Pack",
  },
  "search": {
    "news.db": NEWS,
    "trips.db": "create table places (id, name); insert into places values (1, 'Oslo')",
    "search.yml": "trips.db: {places: {sql: 'select id as key, name as title from places'}}",
  },
  "tables": {
    "shop.db": SHOP,
    "news.db": NEWS,
    "city.db": "create table trees (kind, common, latin); insert into trees values (1, 2, 3)",
    "games.db": "create table games (home, away); insert into games values ('Oslo', 'Bergen')",
    "library.db": `
      create table authors (id integer primary key);
      create table people (id integer primary key);
      create table books (id integer primary key, author_id, writer);
      create table loans (book_id)`,
    "cats.db": pets(1),
    "dogs.db": pets(2),
    "2024.db": pets(1),
    "2025.db": pets(1),
  },
};

/** These need the network, or never end. */
const LEFT_OUT = /^.*(https:|curl |tail -f |strata serve ).*\n/gm;

for (const [page, files] of Object.entries(PAGES)) {
  test(`the commands of docs/${page}.md`, (dir) => {
    for (const [name, content] of Object.entries(files)) {
      if (name.endsWith(".db")) dir.setup(name, content);
      else dir.write(name, content);
    }
    const text = Deno.readTextFileSync(join(ROOT, `docs/${page}.md`));
    const script = Array.from(text.matchAll(/^```sh\n([^]*?)^```$/gm), ([, block]) => block)
      .join("").replace(LEFT_OUT, "");
    assert.match(script, /^strata /m);
    const env = addProgram(dir, "strata", `exec ${STRATA_WORDS} "$@"`);
    const { code, stderr } = dir.exec(["sh", "-exc", script], { env });
    assert.equal(code, 0, stderr);
  }, NEEDS_UNIX);
}
