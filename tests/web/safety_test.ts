import assert from "node:assert/strict";
import { request } from "node:http";
import { isOwnHost } from "../../src/web/security.ts";
import { NEEDS_UNIX } from "../helpers/programs.ts";
import { at, serve } from "../helpers/site.ts";
import { test } from "../helpers/workdir.ts";

const SMALL = "create table t (a); insert into t values (1)";
const COUNTING = "with recursive s(n) as (select 1 union all select n + 1 from s)";
const ENDLESS = `${COUNTING} select count(*) from s`;

function statusWithHost(site, host) {
  return new Promise((resolve, reject) => {
    request(site.url, { headers: { host }, agent: false }, (response) => {
      response.resume().on("end", () => resolve(response.statusCode));
    }).on("error", reject).end();
  });
}

test("only GET requests under the server's own names are answered", async (dir) => {
  await using site = await serve(dir, [dir.setup("d.db", SMALL), "--allow-host", "data.test"]);
  assert.match(site.url, /^http:\/\/127\.0\.0\.1:/);
  for (const host of ["localhost:1", "[::1]", "DATA.test"]) {
    assert.equal(await statusWithHost(site, host), 200, host);
  }
  for (const host of ["other.test", "127.0.0.1.other.test", "192.0.2.1", "a@localhost"]) {
    assert.equal(await statusWithHost(site, host), 403, host);
  }
  assert.ok(isOwnHost("192.0.2.1:8001", "0.0.0.0", []));
  assert.ok(!isOwnHost("other.test", "0.0.0.0", []));
  for (const [destination, status] of [["image", 403], ["document", 200]]) {
    const headers = { "sec-fetch-site": "cross-site", "sec-fetch-dest": destination };
    assert.equal((await site.get("/d", { headers })).status, status);
  }
  assert.equal((await site.get("/d", { method: "POST" })).status, 405);
  for (const path of ["/", "/d/t.csv", "/nothing", "/-/static/site.js"]) {
    const { headers } = await site.get(path);
    assert.match(headers.get("content-security-policy"), /default-src 'none'; script-src 'self';/);
    assert.equal(headers.get("x-content-type-options"), "nosniff");
  }
  await site.text("/-/static/..%2F..%2Fd.db", 404);
  dir.fails(["serve", "d.db", "--port", new URL(site.url).port], /is in use/);
});

test("serve refuses files that it cannot show", (dir) => {
  dir.fails(["serve", "missing.db"], /does not exist/, { code: 2 });
  dir.fails(["serve", dir.write("text.db", "not a database at all")], /not a database: text.db/);
});

test("no SQL can write, attach, load code or change a setting", async (dir) => {
  dir.setup("other.db", SMALL);
  dir.setup("d.db", `${SMALL}; create virtual table boxes using rtree (id, low, high)`);
  const before = Deno.readFileSync(dir.path("d.db"));
  await using site = await serve(dir, ["d.db"]);
  for (
    const sql of [
      "insert into t values (2)",
      "with x as (select 1) delete from t returning a",
      "drop table t",
      "create temp table u (a)",
      "attach 'other.db' as other",
      "vacuum into 'copy.db'",
      "select load_extension('other')",
      "select fts3_tokenizer('simple')",
      "pragma query_only = off",
      "pragma user_version = 5",
      "pragma journal_mode = wal",
      "select * from pragma_database_list",
      "ROLLBACK",
      "savepoint s",
      "select 1; delete from t",
    ]
  ) {
    const { ok, error } = JSON.parse((await site.get(at("/d.json", { sql }))).text);
    assert.equal(ok, false, sql);
    assert.match(error, /read-only|one statement|no such function/, sql);
  }
  await site.text(at("/d/t.json", { _where: "1); delete from t; select (1" }), 400);
  await site.text("/d/boxes");
  await site.text(at("/d", { sql: "select * from pragma_table_info('t')" }));
  assert.deepEqual(Deno.readFileSync(dir.path("d.db")), before);
  assert.ok(!dir.exists("copy.db"));
});

test("queries stop at the time and size limits", async (dir) => {
  dir.setup("d.db", `create table t as ${COUNTING} select zeroblob(400000) as b from s limit 3`);
  dir.setup("d.db", `create view endless as ${COUNTING} select n from s`);
  await using site = await serve(dir, ["d.db", "--time-limit", "300", "--size-limit", "1"]);
  const failure = (sql) => site.text(at("/d.csv", { sql }), 400);
  assert.match(await failure(ENDLESS), /time limit of 300 ms/);
  assert.match(await failure("select zeroblob(2000000)"), /size limit of 1 MB/);
  assert.match(await failure("select b, b, b from t"), /size limit/);
  assert.match(await failure("select b from t"), /size limit/);
  const { rows, next } = await site.json("/d/t.json");
  assert.deepEqual([rows.length, next], [2, "2"]);
  assert.match(await site.text("/d/endless"), /Over 10,000 rows/);
  const page = await site.text("/d/endless?_facet=n&_count=1");
  assert.match(page, /Rows not counted/);
  assert.match(page, /Not counted within the time limit/);
});

test("a function call that cannot be stopped leaves no visitor waiting", async (dir) => {
  await using site = await serve(dir, [dir.setup("d.db", SMALL), "--time-limit", "200"]);
  const sql = "select instr(hex(zeroblob(9000000)), hex(zeroblob(4000000)) || 'x')";
  // More than the workers that may run them. Under load, some meet the time limit before the call.
  const answers = await Promise.all(Array.from({ length: 20 }, () => site.get(at("/d", { sql }))));
  for (const { text } of answers) assert.match(text, /time limit/);
  assert.ok(answers.some(({ status, text }) => status === 503 && /far past/.test(text)));
  assert.ok(answers.some(({ status, text }) => status === 503 && /still running/.test(text)));
  assert.equal((await site.json("/d/t.json")).count, 1);
  assert.match(site.log, /a query could not be stopped/);
});

test("slow queries hold up no other page", async (dir) => {
  await using site = await serve(dir, [dir.setup("d.db", SMALL), "--time-limit", "600000"]);
  const stop = new AbortController();
  let finished = 0;
  const slow = Array.from(
    { length: 20 },
    () => site.get(at("/d", { sql: ENDLESS }), { signal: stop.signal }).then(() => finished++),
  );
  for (let i = 0; i < 5; i++) assert.equal((await site.json("/d/t.json")).count, 1);
  assert.equal(finished, 0);
  stop.abort();
  await Promise.allSettled(slow);
});

test("values, names and search terms stay text", async (dir) => {
  const markup = `"'><img src=x onerror=alert(1)></textarea></title>`;
  const [name, text] = [
    `"${markup.replaceAll('"', '""')}\r\nX: 1"`,
    `'${markup.replace("'", "''")}'`,
  ];
  dir.setup(
    "d.db",
    `create table ${name} (${name} text primary key, name, day, parent references ${name});
     insert into ${name} values (${text}, ${text}, '2024-01-01', ${text}),
       ('javascript:alert(1)', '=1+1', '2024-01-02', ${text}), ('@x', -5, '2024-01-02', null)`,
  );
  await using site = await serve(dir, ["d.db"]);
  const [, table] = /href="(\/d\/~22[^"]+)"/.exec(await site.text("/"));
  const [, row] = /class="row-link"\s+href="([^"]+)"/.exec(await site.text(table));
  for (
    const path of [
      "/",
      "/d",
      row,
      at(table, { _search: markup, _facet: ["name", "parent"], _other: markup }),
      at(table, { name: markup }),
      at(table, { [markup]: 1 }),
      at("/d", { sql: `select day, ${name}, 1 as ${name} from ${name} -- ${markup}` }),
      `/${encodeURIComponent(markup)}`,
    ]
  ) {
    const page = (await site.get(path)).text;
    assert.match(page, /&lt;img/, path);
    assert.doesNotMatch(page, /<img|href="javascript/, path);
  }
  const csv = await site.get(`${table}.csv?_dl=on&_col=name`);
  assert.match(csv.text, /\r\njavascript:alert\(1\),'=1\+1\r\n'@x,-5\r\n$/);
  assert.match(
    csv.headers.get("content-disposition"),
    /^attachment; filename="[\w.]+"; filename\*=\S+$/,
  );
});

test("a paused download holds no lock, and pages follow the file's changes", async (dir) => {
  dir.setup(
    "d.db",
    `create table t as ${COUNTING} select n, hex(zeroblob(500)) as x from s limit 30000`,
  );
  await using site = await serve(dir, ["d.db"]);
  assert.equal((await site.json("/d/t.json?_size=0")).count, 30000);
  const download = await fetch(`${site.url}/d/t.csv`);
  dir.setup("d.db", "alter table t add column y default 'new'; insert into t (n) values (0)");
  const lines = (await download.text()).trimEnd().split("\r\n");
  assert.equal(lines.at(-1), "30001,0,");
  assert.equal(lines.length, 30002);
  const { count, columns } = await site.json("/d/t.json?_size=0");
  assert.deepEqual([count, columns.at(-1)], [30001, "y"]);

  Deno.removeSync(dir.path("d.db"));
  assert.match(await site.text("/d/t", 503), /no longer there/);
  dir.setup("d.db", SMALL);
  assert.equal((await site.json("/d/t.json")).count, 1);
}, NEEDS_UNIX);

for (const journal of ["delete", "wal"]) {
  test(`a writer and overlapping readers both get through (${journal})`, async (dir) => {
    dir.setup(
      "d.db",
      `pragma journal_mode = ${journal}; ${SMALL}; create view v as select * from t`,
    );
    await using site = await serve(dir, ["d.db", "--time-limit", "400"]);
    let writing = true;
    const readers = Array.from({ length: 4 }, async (_, i) => {
      while (writing) {
        if (i === 0) await site.text("/d/v");
        else await site.text(at("/d", { sql: `${ENDLESS}, t` }), 400);
      }
    });
    // Let the workers start, so that some reader always holds the lock.
    for (let i = 0; i < 2; i++) await site.text(at("/d", { sql: ENDLESS }), 400);
    try {
      for (const column of ["b", "c"]) {
        const { code, stderr } = await dir.spawn(["add-column", "d.db", "t", column]).output();
        assert.equal(code, 0, new TextDecoder().decode(stderr));
      }
    } finally {
      writing = false;
      await Promise.all(readers);
    }
    assert.deepEqual((await site.json("/d/v.json")).columns, ["a", "b", "c"]);
  });
}

test("--open shows the site in the browser that BROWSER names", async (dir) => {
  dir.write("browser", '#!/bin/sh\necho "$1" > url.tmp && mv url.tmp url');
  Deno.chmodSync(dir.path("browser"), 0o755);
  const env = { BROWSER: dir.path("browser") };
  await using site = await serve(dir, [dir.setup("d.db", SMALL), "--open"], { env });
  for (let i = 0; i < 500 && !dir.exists("url"); i++) await site.text("/");
  assert.equal(dir.read("url"), `${site.url}/\n`);
}, NEEDS_UNIX);
