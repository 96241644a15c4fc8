import assert from "node:assert/strict";
import { browserTest } from "../../helpers/browser.ts";
import { at, serve } from "../../helpers/site.ts";
import { test } from "../../helpers/workdir.ts";

const HOSTILE = `<script>alert(1)</script>"><img src=x onerror=alert(2)>`;

const LETTERS = {
  sql: `select id as key, subject as title, sent as timestamp, body as search_1, 3 as category
    from letters`,
  display_sql: "select sender, :q as q from letters where id = :key",
  display: "<p>{{ display.sender }}: {{ title }} ({{ display.q }})</p>",
};
const PLACES = {
  sql:
    "select id as key, name as title, seen as timestamp, note as search_1, 1 as is_public from places",
};

function configure(dir, letters = {}, places = {}) {
  dir.write("c.json", {
    "mail.db": { letters: { ...LETTERS, ...letters } },
    "trips.db": { places: { ...PLACES, ...places } },
  });
}

function indexed(dir, letters, places) {
  dir.setup(
    "mail.db",
    `create table letters (id integer primary key, sender, subject, sent, body);
     insert into letters values (1, 'ann', 'Heron news', '2024-01-01T09:00:00', 'heron heron #birds'),
       (2, '${HOSTILE}', 'Lunch', '2024-01-03T09:00:00', 'we saw a heron after a long e-mail')`,
  );
  dir.setup(
    "trips.db",
    `create table places (id, name, seen, note, lat, lon);
     insert into places values ('a/1', 'Marsh', '2024-01-03 12:00', 'herons nest here', 52.1, 0.2),
       ('b', '${HOSTILE}', '2023-05-05', '${HOSTILE}', null, null)`,
  );
  configure(dir, letters, places);
  dir.ok(["index", "i.db", "c.json"]);
}

const keysIn = (page) => Array.from(page.matchAll(/data-table-key="[^:]*:([^"]*)"/g), (m) => m[1]);

test("the search page ranks, sorts, filters, counts and pages", async (dir) => {
  indexed(dir);
  await using site = await serve(dir, ["mail.db", "i.db", "--config", "c.json"]);
  const keys = async (params) => keysIn(await site.text(at("/-/beta", params)));
  assert.deepEqual(await keys({}), ["2", "a/1", "1", "b"]);
  assert.deepEqual(await keys({ q: "heron" }), ["1", "a/1", "2"]);
  assert.deepEqual(await keys({ q: "heron", sort: "newest" }), ["2", "a/1", "1"]);
  assert.deepEqual(await keys({ q: " ", sort: "oldest" }), ["b", "1", "a/1", "2"]);
  assert.deepEqual(await keys({ q: "heron NOT lunch", type: "mail.db/letters" }), ["1"]);
  assert.deepEqual(await keys({ category: 3, timestamp__date: "2024-01-03" }), ["2"]);
  assert.deepEqual(await keys({ is_public: 1, _size: 1, _next: 1 }), ["b"]);
  assert.match(await site.text("/-/beta?_size=3"), /rel="next" href="[^"]*_next=3"/);

  const { count, facets } = await site.json("/-/beta.json?q=heron");
  assert.deepEqual([count, facets], [3, {
    type: [{ value: "mail.db/letters", count: 2 }, { value: "trips.db/places", count: 1 }],
    category: [{ value: "3", count: 2 }],
    is_public: [{ value: "0", count: 2 }, { value: "1", count: 1 }],
    timestamp__date: [{ value: "2024-01-03", count: 2 }, { value: "2024-01-01", count: 1 }],
  }]);

  const page = await site.text("/-/beta?q=heron");
  assert.match(page, /<p>ann: Heron news \(heron\)<\/p>/);
  assert.match(page, /<mark>herons<\/mark> nest here/);
  assert.match(await site.text(/<h2><a href="([^"]*)">Marsh/.exec(page)[1]), /herons nest here/);

  assert.deepEqual(await keys({ q: "#birds" }), ["1"]);
  assert.deepEqual(await keys({ q: "e-mail" }), ["2"]);
  for (const q of ['"', "(", "*", "a:b", "AND", "'", "\0", "?.", "NEAR(", HOSTILE]) {
    await keys({ q });
  }
  for (const params of [{}, { q: HOSTILE }, { type: HOSTILE }]) {
    assert.doesNotMatch(await site.text(at("/-/beta", params)), /<script>alert|<img/);
  }
});

test("display_sql reaches sources that are not served, with escape_fts and plugins", async (dir) => {
  indexed(dir, {
    display_sql: `select shout(snippet(letters_fts, 0, '[', ']', '', 1)) as a, escape_fts(:q) as b
      from letters_fts where letters_fts match :q and rowid = :key`,
    display: "{{ display.a }} {{ display.b|safe }}",
  });
  dir.ok(["enable-fts", "mail.db", "letters", "body"]);
  const plugin = `export const prepareConnection = (db) =>
    db.createFunction("shout", (text) => text.toUpperCase());`;
  dir.ok(["install", dir.write("shout.js", plugin)]);
  await using site = await serve(dir, ["i.db", "--config", "c.json"]);
  assert.match(await site.text(at("/-/beta", { q: "#birds" })), /\[BIRDS\] "#birds"/);
  assert.equal(keysIn(await site.text("/-/beta")).length, 4);
  await site.text("/mail", 404);
  assert.match(
    await site.text(at("/i/-/query", { sql: "select shout('a')" }), 400),
    /no such func/,
  );
});

test("a failing template is a 500, or is shown in place with --template-debug", async (dir) => {
  indexed(dir, { display: "{{ secret(title) }}" });
  await using plain = await serve(dir, ["i.db", "--config", "c.json"]);
  const error = await plain.text("/-/beta", 500);
  assert.match(error, /mail.db\/letters failed. Start strata serve with --template-debug/);
  assert.doesNotMatch(error, /secret/);

  await using debug = await serve(dir, ["i.db", "--config", "c.json", "--template-debug"]);
  const page = await debug.text("/-/beta");
  assert.match(page, /Unable to call `secret`[^]*Heron news[^]*\{\{ secret\(title\) \}\}/);
  assert.doesNotMatch(page, /<script>alert/);
  assert.equal(keysIn(page).length, 4);
  configure(dir, { display_sql: "select * from nowhere" });
  assert.match(await debug.text("/-/beta"), /no such table: nowhere/);
});

test("the page works with no config, and says when there is no index", async (dir) => {
  indexed(dir);
  await using bare = await serve(dir, ["i.db"]);
  assert.match(await bare.text("/-/beta?q=lunch"), /<mark>Lunch<\/mark>/);
  assert.match(await bare.text("/-/beta?q=zebra"), /Nothing matches/);
  await using none = await serve(dir, ["mail.db"]);
  assert.match(await none.text("/-/beta", 404), /strata index/);
  dir.fails(["serve", "i.db", "--config", dir.write("bad.yml", "a.db: 1")], /must list rules/);
  dir.fails(["serve", "i.db", "--tile-url", "tiles"], /--tile-url must be/, { code: 2 });
});

test("a page of long items ends at the size limit", async (dir) => {
  indexed(dir, {
    sql: "select id as key, hex(zeroblob(300000)) as search_2, '9' as timestamp from letters",
  });
  await using site = await serve(dir, ["i.db", "--size-limit", "1"]);
  const { rows, next } = await site.json("/-/beta.json");
  assert.deepEqual([rows.length, next], [1, 1]);
});

browserTest("a visitor searches, narrows by a facet and sees a map", async (dir, open) => {
  indexed(dir, {}, {
    display_sql: "select lat, lon from places where id = :key",
    display: `<div data-map-latitude="{{ display.lat }}" data-map-longitude="{{ display.lon }}"
      data-map-zoom="9" style="display: none; width: 250px; height: 200px"></div>{{ title }}`,
  });
  const tiles = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () =>
      new Response('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>', {
        headers: { "content-type": "image/svg+xml" },
      }),
  );
  await using _ = tiles;
  const tileUrl = `http://127.0.0.1:${tiles.addr.port}/{z}/{x}/{y}.svg`;
  await using site = await serve(dir, ["i.db", "--config", "c.json", "--tile-url", tileUrl]);
  const page = await open(`${site.url}/-/beta`);
  assert.equal(await page.locator(".leaflet-container").count(), 1);
  await page.fill("#q", "heron");
  await page.press("#q", "Enter");
  await page.getByText("3 results").waitFor();
  await page.locator(".facet").getByText("public").click();
  await page.getByText("1 result").waitFor();
  await page.locator('.leaflet-tile-loaded[src$="/9/256/168.svg"]').waitFor();
  assert.ok(await page.locator(".pin").isVisible());
  await page.getByLabel("Remove: public").click();
  await page.getByText("3 results").waitFor();
  await page.close();
});

test("every page links to the search page if a database has an index", async (dir) => {
  indexed(dir);
  const link = /<a href="\/-\/beta">Search/;
  await using site = await serve(dir, ["mail.db", "i.db"]);
  assert.match(await site.text("/mail/letters"), link);
  await using plain = await serve(dir, ["mail.db"]);
  assert.doesNotMatch(await plain.text("/mail/letters"), link);
});
