import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodeKey, encodeKey } from "../../src/web/table/keys.ts";
import { at, serve } from "../helpers/site.ts";
import { test } from "../helpers/workdir.ts";

const SHOP = `
  create table towns (id integer primary key, name text);
  insert into towns values (1, 'Leeds'), (2, 'York');
  create table shops (
    id integer primary key, name text, town integer references towns, opened text, tags text, size
  );
  insert into shops values
    (1, 'Corner bakery', 1, '2020-01-05T09:00:00', '["bread", "cake"]', 5),
    (2, '100% wool', 1, '2020-01-05T17:00:00', '["yarn"]', 12),
    (3, 'Baker''s rest', 2, '2021-03-01', '["cake", "cake"]', '5'),
    (4, '', null, null, 'not json', null);
  create view big_shops as select name, size + 0 as size from shops where size > 4;
  create virtual table towns_fts using fts5 (name, content=towns);
  insert into towns_fts (towns_fts) values ('rebuild');
  create table exact (n, f real, b blob, t text);
  insert into exact values (9223372036854775807, 1.0, x'00ff', '007'), (-1, 9e999, null, 'é');
  create table "odd/name.json" (a text, b, "c__gt", _d, primary key (a, b)) without rowid;
  insert into "odd/name.json" values ('x/y, z.csv', 7, 1, 'p'), ('', x'01', 2, 'q'), ('-', '..', 3, 'r');
  create view broken as select * from missing;
`;

test("a table can be filtered, searched, faceted and exported", async (dir) => {
  await using site = await serve(dir, [dir.setup("shop.db", SHOP)]);
  const ids = (query, table = "shops") =>
    site.json(`/shop/${table}.json?_shape=arrayfirst&${query}`);

  for (
    const [query, expected] of Object.entries({
      "town=1": [1, 2],
      "town__not=1": [3],
      "town=1&name__contains=bak": [1],
      "name__contains=%25": [2],
      "name__notcontains=bak": [2, 4],
      "name__startswith=baker's": [3],
      "name__endswith=wool": [2],
      "name__like=%25r_st": [3],
      "name__notlike=%25e%25": [2, 4],
      "name__glob=[0-9]*": [2],
      "id__gt=3": [4],
      "id__gte=3&id__lt=4": [3],
      "size__lte=6": [1],
      "size=5": [1, 3],
      "id__in=1,4": [1, 4],
      'name__in=["100%25 wool"]': [2],
      "id__notin=1,4": [2, 3],
      "tags__arraycontains=cake": [1, 3],
      "tags__arraynotcontains=cake": [2, 4],
      "opened__date=2020-01-05": [1, 2],
      "town__isnull=1": [4],
      "town__notnull=1": [1, 2, 3],
      "name__isblank=1": [4],
      "name__notblank=1": [1, 2, 3],
      "_where=id %25 2 = 0": [2, 4],
      "_search=cake corner": [1],
      '_search="corner bakery"': [1],
      "_search_name=yarn": [],
      "_sort_desc=name": [1, 3, 2, 4],
    })
  ) assert.deepEqual(await ids(query), expected, query);

  assert.deepEqual(await ids("_search=york", "towns"), [2]);
  assert.deepEqual(await ids("_search=yor", "towns"), []);
  assert.deepEqual(await ids("_search=yor* OR leeds&_searchmode=raw", "towns"), [1, 2]);
  for (const text of ['"', "a AND", "(york", "*", "-:^", "\0"]) {
    await site.text(at("/shop/towns", { _search: text }));
    await site.text(at("/shop/shops", { _search: text }));
  }
  assert.deepEqual(await ids("size=12", "big_shops"), ["100% wool"]);
  assert.deepEqual(await ids("c__gt=2", "odd~2Fname~2Ejson"), [""]);
  assert.deepEqual(await ids("_d__exact=r", "odd~2Fname~2Ejson"), ["-"]);

  const faceted = await site.json(
    "/shop/shops.json?_facet=town&_facet_date=opened&_facet_array=tags",
  );
  const counts = (title) => faceted.facet_results[title].results.map((r) => [r.label, r.count]);
  assert.deepEqual(counts("town"), [["Leeds", 2], ["null", 1], ["York", 1]]);
  assert.deepEqual(counts("opened (date)"), [["2020-01-05", 2], ["2021-03-01", 1]]);
  assert.deepEqual(counts("tags (array)"), [["cake", 2], ["bread", 1], ["yarn", 1]]);
  for (const [title, { results }] of Object.entries(faceted.facet_results)) {
    for (const { toggle_url, count, label } of results) {
      const narrowed = await site.json(toggle_url.replace("?", ".json?"));
      assert.equal(narrowed.count, count);
      const chosen = narrowed.facet_results[title].results.find((r) => r.label === label);
      assert.ok(chosen.selected);
      assert.equal((await site.json(chosen.toggle_url.replace("?", ".json?"))).count, 4);
    }
  }

  const page = await site.text("/shop/shops");
  assert.match(page, /href="\/shop\/towns\/1">Leeds</);
  assert.match(page, /href="\/shop\/shops\?_facet_date=opened">opened \(date\)</);
  const form = "_filter_column=name&_filter_op=contains&_filter_value=a+b&_search=&town=1";
  const submitted = await site.get(`/shop/shops?${form}`);
  assert.equal(submitted.headers.get("location"), "/shop/shops?town=1&name__contains=a+b");

  assert.equal(
    await site.text("/shop/exact.json?_shape=arrays&_nl=on&_nocol=rowid"),
    '[9223372036854775807, 1.0, {"$base64": true, "encoded": "AP8="}, "007"]\n' +
      '[-1, 1e999, null, "é"]\n',
  );
  assert.deepEqual(await site.json("/shop/shops.json?_shape=object&id=3&_col=town&_labels=on"), {
    3: { id: 3, town: { value: 2, label: "York" } },
  });
  assert.equal(
    await site.text("/shop/shops.csv?id__gt=2&_col=town&_labels=on"),
    "id,town,town_label\r\n3,2,York\r\n4,,\r\n",
  );
});

test("keys and 64-bit integers are as in Datasette", async (dir) => {
  const script = `create table t (id integer primary key);
    insert into t values (9007199254740992), (9007199254740993), (1);
    create table k (a text, b text, primary key (a, b));
    insert into k values ('a,b', 'c'), ('a', 'b,c'), ('', 'x.y')`;
  await using site = await serve(dir, [dir.setup("d.db", script)]);
  const ids = (query) => site.text(`/d/t.json?_shape=arrayfirst&${query}`);
  assert.equal(await ids("id__in=[9007199254740993]"), "[9007199254740993]");
  assert.equal(await ids("id__notin=[9007199254740993,true]"), "[9007199254740992]");
  const keysAt = async (path) => Object.keys(await site.json(`${path}.json?_shape=object`));
  assert.deepEqual(await keysAt("/d/k"), ["a~2Cb,c", "a,b~2Cc", ",x~2Ey"]);
  assert.deepEqual(await keysAt("/d/k/a~2Cb,c"), ["a~2Cb,c"]);
  const row = await site.json("/d/t/9007199254740993.json");
  assert.deepEqual([row.primary_keys, row.primary_key_values], [["id"], ["9007199254740993"]]);
});

test("every row has a page, and mistakes get helpful errors", async (dir) => {
  await using site = await serve(dir, [dir.setup("shop.db", SHOP), dir.setup("empty.db", "")]);
  assert.match(await site.text("/"), /href="\/shop\/odd~2Fname~2Ejson"/);
  assert.match(await site.text("/empty"), /No tables yet/);
  const { tables } = await site.json("/shop.json");
  assert.equal(tables.find(({ name }) => name === "shops").count, 4);
  assert.equal(tables.find(({ name }) => name === "towns_fts_data").hidden, true);

  const listing = await site.text("/shop/odd~2Fname~2Ejson");
  const links = [...listing.matchAll(/class="row-link"\s+href="([^"]+)"/g)].map(([, href]) => href);
  const rows = await Promise.all(links.map((href) => site.json(`${href}.json?_shape=array`)));
  assert.deepEqual(rows.map(([row]) => row._d), ["q", "r", "p"]);

  assert.match(await site.text("/shop/towns/1"), /href="\/shop\/shops\?town=1">2 rows of shops/);
  assert.match(
    await site.text("/shop/shops/3"),
    /<dd><a href="\/shop\/towns\/2">York<\/a> <small>2<\/small><\/dd>/,
  );
  const blob = await site.get("/shop/exact/1.blob?_blob_column=b");
  assert.deepEqual(blob.bytes, new Uint8Array([0, 255]));
  assert.match(blob.headers.get("content-disposition"), /^attachment/);

  for (
    const [path, status, message] of [
      ["/shpo.json", 404, /no database "shpo". Did you mean "shop"/],
      ["/shop/shopz.json", 404, /no table "shopz". Did you mean "shops"/],
      ["/shop/shops/9.json", 404, /no row with the key 9/],
      ["/shop/big_shops/1.json", 404, /no row/],
      ["/shop/shops.json?nme=a", 400, /no column "nme". Did you mean "name"/],
      ["/shop/shops.json?name__contain=a", 400, /Did you mean "contains"/],
      ["/shop/shops.json?_sort=x", 400, /no column "x"/],
      ["/shop/shops.json?_size=5000", 400, /from 0 to 1000/],
      ["/shop/shops.json?_next=1,2,3", 400, /_next does not fit/],
      ["/shop/broken.json", 400, /no such table/],
    ]
  ) {
    assert.match((await site.json(path, status)).error, message);
    assert.match(await site.text(path.replace(".json", ""), status), /role="alert"/);
  }
});

test("paging visits each row once, in SQLite's order, whatever the values", async (dir) => {
  const long = "'" + "x".repeat(300) + "'";
  const values = [
    ...["null", "null", "1", "1.0", "'1'", "1.5", "-9e999", "9007199254740993", "9007199254740992"],
    ...["''", "'a,b'", "'A,B'", "'~n'", "x'00'", long, long, "cast(x'ff' as text)", "1e300"],
  ];
  dir.setup(
    "p.db",
    `create table mixed (n, v, folded collate nocase);
     insert into mixed values ${values.map((v, n) => `(${n}, ${v}, ${v})`)};
     create index by_v on mixed (v);
     create table keyed (n, v, folded, part, primary key (part, n)) without rowid;
     insert into keyed select *, cast(n % 3 as text) from mixed;
     create view plain as select * from mixed;`,
  );
  await using site = await serve(dir, ["p.db"]);
  for (const [table, keys] of [["mixed", ["rowid"]], ["keyed", ["part", "n"]], ["plain", []]]) {
    for (const sort of [{}, { _sort: "v" }, { _sort_desc: "v" }, { _sort: "folded" }]) {
      const terms = [...Object.values(sort), ...keys].map((c) =>
        c + (sort._sort_desc ? " desc" : "")
      );
      const order = terms.length > 0 ? `order by ${terms}` : "";
      const seen = [];
      for (let url = at(`/p/${table}.json`, { ...sort, _size: 1, _nocount: 1 }); url;) {
        const { rows, next_url } = await site.json(url);
        seen.push(...rows.map(({ n }) => n));
        url = seen.length <= values.length && next_url;
      }
      const expected = dir.arrays("p.db", `select n from ${table} ${order}`).flat();
      assert.deepEqual(seen, expected, `${table} ${order}`);
    }
  }
});

test("CSV and newline-delimited JSON stream every row", async (dir) => {
  dir.setup(
    "big.db",
    `create table t as with recursive s(n) as (select 1 union all select n + 1 from s limit 21000)
     select n, n % 7 as m from s;
     create view v as select * from t;
     create view failing as select json(iif(n > 15000, '{', n)) from t`,
  );
  await using site = await serve(dir, ["big.db"]);
  const rows = dir.arrays("big.db", "select n, m from t order by m, n");
  const csv = "\ufeffn,m\r\n" + rows.map((row) => `${row}\r\n`).join("");
  for (const path of ["/big/t.csv?_sort=m&_nocol=rowid", "/big/v.csv?_sort=m&_size=5&_stream=on"]) {
    assert.deepEqual((await site.get(path)).bytes, new TextEncoder().encode(csv));
  }
  const lines = (await site.text("/big/t.json?_shape=array&_nl=on")).trimEnd().split("\n");
  assert.equal(lines.length, 21000);
  assert.deepEqual(JSON.parse(lines.at(-1)), { rowid: 21000, n: 21000, m: 0 });
  await assert.rejects(site.get("/big/failing.csv"));
  const page = await site.get("/big/t.csv?_size=1");
  assert.equal(page.text, "rowid,n,m\r\n1,1,1\r\n");
  assert.match(page.headers.get("link"), /_next=1>; rel="next"/);
});

Deno.test("any key survives a URL's path", async () => {
  const value = fc.oneof(
    fc.constant(null),
    fc.string({ unit: "binary" }),
    fc.constantFrom("", "-", ".", "..", "~", "~n", "1", "1e5", "inf", "a+b c", "%41"),
    fc.double({ noNaN: true }).filter((number) => !Object.is(number, -0)),
    fc.bigInt(2n ** 53n, 2n ** 63n - 1n),
    fc.uint8Array(),
  );
  await fc.assert(
    fc.property(fc.array(value, { minLength: 1 }), (values) => {
      const { pathname } = new URL(`http://localhost/${encodeKey(values, true)}`);
      assert.deepEqual(decodeKey(pathname.slice(1), true), [...values]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
