import assert from "node:assert/strict";
import { join } from "node:path";
import { imported } from "../helpers/repo.ts";
import { ROOT, test } from "../helpers/workdir.ts";

const answering = (value) =>
  `export function prepareConnection(db) { db.createFunction("answer", () => ${value}); }`;
const select = (dir, sql, options) =>
  dir.json(["query", ":memory:", `select ${sql} as x`], options)[0].x;

test("a plugin is copied, listed, upgraded and removed", (dir) => {
  assert.deepEqual(dir.json(["plugins"]), []);
  dir.ok(["install", dir.write("answer.js", answering(1))]);
  dir.write("answer.js", answering(2));
  assert.equal(select(dir, "answer()"), 1);
  assert.deepEqual(dir.json(["plugins"]), [
    {
      name: "answer",
      hooks: ["prepareConnection"],
      source: dir.path("answer.js"),
      editable: false,
    },
  ]);
  dir.fails(["install", dir.write("other/answer.js", answering(3))], /Use --upgrade/);
  dir.ok(["install", "-U", "answer"]);
  assert.equal(select(dir, "answer()"), 2);
  dir.fails(["uninstall", "answer", "answr"], /Did you mean "answer"/);
  dir.ok(["uninstall", "answer"]);
  assert.deepEqual([...Deno.readDirSync(dir.path(".config/plugins"))], []);
  assert.deepEqual([dir.exists(".config/plugins.json"), dir.exists("answer.js")], [false, true]);
});

test("a folder installs with its imports, as a copy or editable", (dir) => {
  dir.write("p/package.json", { name: "sums", version: "1.2", exports: "./src/main.ts" });
  dir.write("p/src/start.ts", "export const start: number = 1;");
  dir.write(
    "p/src/main.ts",
    `import { start } from "./start.ts";
     export function prepareConnection(db) {
       db.createAggregate("product", { start: () => start, step: (total, n) => total * n });
     }`,
  );
  const product = "(select product(value) from json_each('[2, 3]'))";
  dir.ok(["install", "p"]);
  dir.write("p/src/start.ts", "export const start: number = 10;");
  assert.equal(select(dir, product), 6);
  dir.ok(["install", "-e", "p"]);
  assert.equal(select(dir, product), 60);
  const [{ name, version, editable }] = dir.json(["plugins"]);
  assert.deepEqual([name, version, editable], ["sums", "1.2", true]);
  dir.ok(["uninstall", "sums", "-y"]);
  assert.ok(dir.exists("p/src/main.ts"));
});

test("a plugin installs from a URL, and then needs no network", async (dir) => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    if (url.endsWith("/answer.js")) return Response.redirect(new URL("/raw", url));
    if (url.endsWith("/raw")) return new Response(answering(7));
    return new Response("<html>", {
      status: url.endsWith("/page.js") ? 200 : 404,
      headers: { "content-type": "text/html" },
    });
  });
  const install = async (name) => {
    const url = `http://127.0.0.1:${server.addr.port}/${name}`;
    return new TextDecoder().decode((await dir.spawn(["install", url]).output()).stderr);
  };
  try {
    assert.match(await install("answer.js"), /Installed answer/);
    assert.match(await install("page.js"), /not installed. That is a web page/);
    assert.match(await install("gone.js"), /not installed. The server answered 404/);
  } finally {
    await server.shutdown();
  }
  assert.equal(select(dir, "answer()"), 7);
  assert.equal([...Deno.readDirSync(dir.path(".config/plugins"))].length, 1);
});

test("plugins add commands, with help, and can run other commands", (dir) => {
  dir.ok([
    "install",
    dir.write(
      "tools.js",
      `export const registerCommands = (strata) => ({
       count: {
         summary: "Count rows",
         args: { path: strata.existingDatabase },
         options: { times: strata.option(strata.integer, "Multiply", { fallback: 1 }),
           ...strata.outputOptions },
         async run({ path, times, ...output }) {
           using db = await strata.openDatabase(path);
           db.t.t.insert({ x: 3 });
           await strata.printQuery(db, "select count(*) * ? as n from t", [times], output);
         },
       },
       one: { summary: "One", run: () => strata.run(["query", ":memory:", "select 1", "--raw"]) },
       crash: { summary: "Crash", run() { null.x; } },
       plugins: { summary: "Usurp", run() {} },
     });`,
    ),
  ]);
  dir.setup("a.db", "create table t (x); insert into t values (1), (2)");
  assert.equal(dir.ok(["count", "a.db", "--times", "3", "--nl"]), '{"n": 9}\n');
  assert.equal(dir.ok(["one"]), "1");
  assert.match(dir.ok(["count", "--help"]), /--times INTEGER +Multiply/);
  dir.fails(["crash"], /The plugin "tools" failed: Cannot read properties of null/);
  assert.equal(dir.json(["plugins"]).length, 1);
});

test("plugins add input and output formats", (dir) => {
  dir.ok([
    "install",
    dir.write(
      "formats.js",
      `export const inputFormats = {
       octets: {
         extensions: [".bin"],
         *read(bytes) {
           if (bytes.length === 0) throw new Error("it is empty");
           for (const byte of bytes) yield { byte };
         },
       },
     };
     export const outputFormats = {
       pairs: (columns, print) => ({
         write: (row) => print(row.map((value, i) => columns[i] + "=" + value) + ";"),
         end: () => print("."),
       }),
     };`,
    ),
  ]);
  dir.ok(["insert", "a.db", "t", dir.write("a.bin", new Uint8Array([0xff, 0xfe, 0]))]);
  dir.ok(["insert", "a.db", "t", "-", "--format", "octets"], { stdin: "A" });
  dir.fails(["insert", "a.db", "t", dir.write("b.bin", "")], /b.bin: .*"formats".*it is empty/);
  assert.equal(
    dir.ok(["query", "a.db", "select * from t", "--fmt", "pairs"]),
    "byte=255;byte=254;byte=0;byte=65;.",
  );
});

test("a broken plugin is named once, and the rest still work", (dir) => {
  dir.ok([
    "install",
    "-e",
    dir.write("bad.js", answering(0)),
    "-e",
    dir.write("ok.js", answering(1)),
  ]);
  for (
    const [code, reason] of [
      ["this is not JavaScript", /Cannot import/],
      ["export function prepareConnection() { throw new Error('no luck'); }", /no luck/],
      ["export const registerCommands = () => ({ x: {} });", /needs a summary/],
    ]
  ) {
    dir.write("bad.js", code);
    const { stdout, stderr, code: status } = dir.run([":memory:", "select answer()", "--raw"]);
    assert.deepEqual([stdout, status], ["1", 0]);
    assert.equal(stderr.match(/The plugin "bad" is broken/g).length, 1);
    assert.match(stderr, reason);
  }
  Deno.removeSync(dir.path("bad.js"));
  assert.match(dir.json(["plugins"])[0].error, /bad\.js/);
  dir.ok(["uninstall", "bad"]);
  dir.write(".config/plugins.json", "{");
  assert.match(
    dir.run(["query", ":memory:", "select 1"]).stderr,
    /^Note: .*plugins.json is damaged/,
  );
});

test("what is no plugin is not installed", (dir) => {
  dir.fails(["install", "sqlite-utils-dateutil"], /does not exist. A plugin is a JavaScript/);
  dir.fails(["install", dir.write("a.js", "export default 1")], /exports none of registerCommands/);
  dir.fails(
    ["install", dir.write("b.js", "export const inputFormats = { x: 1 }")],
    /inputFormats is/,
  );
  assert.deepEqual(dir.json(["plugins"]), []);
});

test("plugins come from the user's folder, never from the current one", (dir) => {
  const env = (XDG_CONFIG_HOME) => ({
    env: { STRATA_CONFIG_DIR: "", XDG_CONFIG_HOME, ...keepCaches, HOME: dir.path("home") },
  });
  const keepCaches = {
    XDG_CACHE_HOME: Deno.env.get("XDG_CACHE_HOME") ?? `${Deno.env.get("HOME")}/.cache`,
  };
  dir.ok(["install", dir.write("answer.js", answering(1))], env(dir.path("xdg")));
  assert.ok(dir.exists("xdg/strata/plugins.json"));
  assert.equal(select(dir, "answer()", env(dir.path("xdg"))), 1);
  assert.deepEqual(dir.json(["plugins"], env("xdg")), []);
  assert.deepEqual(dir.json(["plugins"], { ...env(""), cwd: "xdg/strata" }), []);
}, { ignore: Deno.build.os !== "linux" });

test("the example plugin converts units", (dir) => {
  dir.ok(["install", join(ROOT, "docs/examples/convert-units.js")]);
  const calls = ["50, 'ft', 'm'", "4, 'GHz', 'MHz'", "'212', 'degF', 'degC'", "null, 'acre', 'ha'"];
  const all = `json_array(${calls.map((args) => `convert_units(${args})`)})`;
  assert.deepEqual(JSON.parse(select(dir, all)), [15.24, 4000, 100, null]);
  dir.fails(["query", ":memory:", "select convert_units(1, 'kg', 'm')"], /kg \(mass\) to m/);
});

test("the manual's examples work together as one plugin", (dir) => {
  const manual = Deno.readTextFileSync(join(ROOT, "docs/plugins.md"));
  const examples = Array.from(manual.matchAll(/```js\n([^]*?)```/g), (match) => match[1]);
  dir.ok(["install", dir.write("manual.js", examples.join("\n"))]);
  dir.ok(["insert", "a.db", "t", dir.write("a.properties", "a=b\nc=d\n")]);
  assert.equal(dir.ok(["row-counts", "a.db", "--fmt", "pairs"]), "table=t rows=2\n");
  assert.equal(select(dir, "shout('a') || product(2)"), "A2");
  const { sql } = imported(dir, ["a=b", "a=b\nc=d"], ["--id", "key"], "a.properties");
  assert.deepEqual(sql("select key, value from item"), [["a", "b"], ["c", "d"]]);
});
