// What only a built executable does. These run when STRATA_BIN names one.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { Repo } from "../helpers/repo.ts";
import { STRATA, test } from "../helpers/workdir.ts";

const BUILT = { ignore: !Deno.env.get("STRATA_BIN") };
/** The file that `deno task package` writes is a shell script. */
const PACKAGED = { ignore: BUILT.ignore || Deno.readFileSync(STRATA[0])[0] !== "#".charCodeAt(0) };

/** Run the executable with no environment but `variables`. */
function runBare(dir, variables, args) {
  const settings = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  const result = dir.exec(["env", "-i", ...settings, ...STRATA, ...args]);
  assert.equal(result.code, 0, result.stderr);
  assert.equal(result.stderr, "");
  return result.stdout;
}

test("the embedded SQLite is current, and has what Debian's has", (dir) => {
  dir.setup("a.db", "create table t (x); insert into t values (1), (2)");
  for (const module of ["fts3(a)", "fts4(a)", "fts5(a)", "rtree(id, low, high)"]) {
    dir.ok(["a.db", `create virtual table "${module}" using ${module}`]);
  }
  dir.ok(["a.db", "delete from t order by x limit 1"]);
  const sql = `select sqlite_version() >= '3.53', "no such column", sqrt(16) = 4, '[7]' ->> 0,
    soundex('Robert'), (select count(*) > 0 from dbstat), (select x from t),
    sqlite_compileoption_used('MAX_VARIABLE_NUMBER=250000'),
    sqlite_compileoption_used('OMIT_LOAD_EXTENSION')`;
  const [row] = dir.json(["a.db", sql, "--arrays"]);
  assert.deepEqual(row, [1, "no such column", 1, 7, "R163", 1, 2, 1, 0]);
}, BUILT);

test("a column may be called oid, which is also a name for the rowid", (dir) => {
  dir.setup("a.db", "create table t (x)");
  dir.ok(["insert", "a.db", "t", "-", "--alter"], { stdin: '{"oid": 7}' });
  dir.ok(["transform", "a.db", "t", "--rename", "oid", "y"]);
  assert.deepEqual(dir.rows("a.db", "select * from t"), [{ x: null, y: 7 }]);
}, BUILT);

test("settings for Deno and npm in the user's folder are ignored", (dir) => {
  for (const name of ["deno.json", "deno.lock", "package.json", "tsconfig.json"]) {
    dir.write(name, "{ broken");
  }
  dir.write("twice.ts", "export const of = (n: number): number => n * 2;");
  dir.setup("a.db", "create table t (n integer); insert into t values (21)");
  const before = readdirSync(dir.root);
  dir.ok(["convert", "a.db", "t", "n", "twice.of(value)", "--import", "./twice.ts"]);
  assert.deepEqual(dir.arrays("a.db", "select n from t"), [[42]]);
  assert.deepEqual(readdirSync(dir.root), before);
}, BUILT);

test("the launcher leaves the environment as it found it", (dir) => {
  const environment = [
    "--functions",
    "function env() { return JSON.stringify(Deno.env.toObject()) }",
  ];
  const bare = { HOME: dir.root, PATH: "/nowhere" };
  const own = { DENO_DIR: "=their own", DENO_NO_UPDATE_CHECK: "", NODE_OPTIONS: "--require no.js" };
  Object.assign(own, { DENO_V8_FLAGS: "a 'b' $(c)", DENO_AUTH_TOKENS: "x", NODE_CHANNEL_FD: "x" });
  Object.assign(own, { DENO_TOKIO_METRICS: "1", DENO_TOKIO_EVENT_INTERVAL: "x" });
  for (const given of [bare, { ...bare, ...own }]) {
    const seen = JSON.parse(
      runBare(dir, given, [":memory:", "select env()", "--raw", ...environment]),
    );
    // Any shell sets these.
    for (const name of ["PWD", "SHLVL", "_", "__CF_USER_TEXT_ENCODING"]) delete seen[name];
    assert.deepEqual(seen, given);
  }
  assert.deepEqual(readdirSync(dir.path(".cache")), ["strata"]);
}, PACKAGED);

test("the user's .npmrc is never read, not by a worker either", (dir) => {
  dir.write(".npmrc", "@corp:registry=${NOT_SET}\n");
  const versions = Array.from({ length: 300 }, (_, n) => [{ id: 1, n }]);
  new Repo(dir).versions("data.json", versions);
  dir.write("same.ts", "export const of = (text: string): unknown => JSON.parse(text);");
  const code = ["--import", "./same.ts", "--convert", "same.of(content)"];
  const command = ["history", "h.db", "repo/data.json", "--id", "id", "--silent", ...code];
  runBare(dir, { HOME: dir.root, PATH: Deno.env.get("PATH") }, command);
  assert.equal(dir.rows("h.db", "select n from item")[0].n, 299);
}, PACKAGED);

test("every package that the bundler took code from has a notice", (dir) => {
  const notices = dir.ok(["licenses"], { env: { XDG_CACHE_HOME: dir.root } });
  const code = readdirSync(dir.path("strata"), { recursive: true })
    .filter((path) => path.endsWith(".js")).map((path) => dir.read(`strata/${path}`)).join("\n");
  const origins = code.matchAll(/^\/\/ .*\/((?:@[\w.-]+\/)?[\w.-]+)\/(\d+\.\d+\.\d+)[^/]*\//gm);
  const packages = new Set(Array.from(origins, ([, name, version]) => `${name} ${version} (`));
  assert.ok(packages.size > 20);
  assert.deepEqual([...packages].filter((title) => !notices.includes(title)), []);
}, PACKAGED);

test("a relative XDG_CACHE_HOME is ignored", (dir) => {
  runBare(dir, { HOME: dir.path("home"), XDG_CACHE_HOME: "here" }, ["--version"]);
  assert.deepEqual(readdirSync(dir.root), ["home"]);
}, PACKAGED);

test("a new build clears away those that are long unused, and nothing else", async (dir) => {
  const build = (digit) => `0.0.1-${digit.repeat(16)}`;
  const gone = [build("a"), "unpacking.abc123"];
  const kept = [build("b"), build("c"), "repositories"];
  for (const name of [...gone, ...kept]) dir.write(`strata/${name}/main.js`, "");
  dir.write(`strata/${build("b")}/used`, "");
  const program = dir.path("strata", build("c"), "strata");
  Deno.copyFileSync("/bin/cat", program);
  await using running = new Deno.Command(program, { args: ["-"], stdin: "piped" }).spawn();
  for (const name of [...gone, ...kept]) Deno.utimeSync(dir.path("strata", name), 1e9, 1e9);
  dir.ok(["--version"], { env: { XDG_CACHE_HOME: dir.root } });
  const left = readdirSync(dir.path("strata"));
  assert.deepEqual([...gone, ...kept].filter((name) => left.includes(name)), kept);
  await running.stdin.close();
}, PACKAGED);

test("first runs at once leave one private copy, and a damaged one is mended", async (dir) => {
  const env = { XDG_CACHE_HOME: dir.path("a cache"), TMPDIR: dir.root };
  const runs = [1, 2, 3].map(() => dir.spawn(["--version"], { env }).output());
  for (const { code, stderr } of await Promise.all(runs)) {
    assert.deepEqual([code, new TextDecoder().decode(stderr)], [0, ""]);
  }
  assert.deepEqual(readdirSync(dir.root), ["a cache"]);
  const [build, ...others] = readdirSync(dir.path("a cache/strata"));
  assert.deepEqual(others, []);
  assert.equal(Deno.statSync(dir.path("a cache/strata", build)).mode & 0o777, 0o700);

  Deno.removeSync(dir.path("a cache/strata", build, "strata"));
  assert.match(dir.ok(["--version"], { env }), /^strata, version/);
  assert.deepEqual(readdirSync(dir.path("a cache/strata")), [build]);
}, PACKAGED);

test("without a usable home, it unpacks into the temporary folder or says what to do", (dir) => {
  const HOME = dir.path(dir.write("a file", ""));
  assert.match(runBare(dir, { HOME, TMPDIR: dir.path("tmp") }, ["--version"]), /^strata, version/);
  assert.match(readdirSync(dir.path("tmp")).join(), new RegExp(`^strata-${Deno.uid()}-[^,]+$`));
  const env = { XDG_CACHE_HOME: HOME, TMPDIR: HOME };
  dir.fails(["--version"], /^Error: Cannot unpack strata[^]*Set XDG_CACHE_HOME/, { env });
}, PACKAGED);

test("a copy that belongs to another user is not run", (dir) => {
  const env = { XDG_CACHE_HOME: dir.root, TMPDIR: dir.path("tmp") };
  dir.ok(["--version"], { env });
  const [build] = readdirSync(dir.path("strata"));
  dir.write(`strata/${build}/main.js`, "console.log('not ours')");
  Deno.chownSync(dir.path("strata", build), 65534, null);
  assert.match(dir.ok(["--version"], { env }), /^strata, version/);
}, { ignore: PACKAGED.ignore || Deno.uid() !== 0 });
