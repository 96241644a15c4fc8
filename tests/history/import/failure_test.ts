// Whatever stops an import, what is stored is a prefix, and the same command finishes the job.
import assert from "node:assert/strict";
import { NEEDS_UNIX } from "../../helpers/programs.ts";
import { contentOf, Repo } from "../../helpers/repo.ts";
import { STRATA, test } from "../../helpers/workdir.ts";

const COMMITS = 12;

function scrape(dir) {
  const versions = Array.from(
    { length: COMMITS },
    (_, n) =>
      Array.from(
        { length: 40 },
        (_, i) => ({ id: i + n, n, [`k${n % 4}`]: n % 3 ? `${n}` : n, text: `${n}`.repeat(300) }),
      ),
  );
  return new Repo(dir).versions("data.json", versions);
}

const command = (db, ...more) => ["history", db, "repo/data.json", "--id", "id", ...more];

function checkPrefixThenFinish(dir, hashes) {
  assert.deepEqual(dir.arrays("h.db", "pragma integrity_check"), [["ok"]]);
  const stored = dir.arrays("h.db", "select hash from commits order by id").flat();
  assert.ok(stored.length > 0 && stored.length < COMMITS, `${stored.length} commits`);
  assert.deepEqual(stored, hashes.slice(0, stored.length));
  assert.deepEqual(
    dir.json(["as-of", "h.db", "latest"]).map(({ n }) => n),
    Array(40).fill(stored.length - 1),
  );
  dir.ok(command("h.db"));
  dir.ok(command("whole.db"));
  using resumed = dir.open("h.db");
  using whole = dir.open("whole.db");
  assert.deepEqual(contentOf(resumed), contentOf(whole));
}

/** Outlasts a save at version 3, and at version 8, in the middle of a transaction, runs `code`. */
function slowConvert(code) {
  return `const rows = json.loads(content);
    if (rows[0].n === 3) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
    if (rows[0].n === 8) { ${code} }
    return rows;`;
}

for (const signal of ["SIGKILL", "SIGINT"]) {
  test(`an import that gets ${signal}`, (dir) => {
    const hashes = scrape(dir);
    const kill = `Deno.kill(Deno.pid, "${signal}"); for (;;);`;
    assert.notEqual(dir.run(command("h.db", "--convert", slowConvert(kill))).code, 0);
    checkPrefixThenFinish(dir, hashes);
  }, NEEDS_UNIX);
}

test("an import whose writes fail", (dir) => {
  const hashes = scrape(dir);
  dir.ok(command("h.db", "--branch", hashes[2]));
  const blocks = Math.ceil(Deno.statSync(dir.path("h.db")).size / 512) + 20;
  const limited = ["sh", "-c", `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`, "sh", ...STRATA];
  const { code, stderr } = dir.exec([...limited, ...command("h.db")]);
  assert.match(stderr, /^Error: .*h\.db.*free space/);
  assert.equal(code, 1);
  checkPrefixThenFinish(dir, hashes);
}, NEEDS_UNIX);

test("two imports at once store the history once", async (dir) => {
  scrape(dir);
  const runs = await Promise.all([1, 2].map(() => dir.spawn(command("h.db")).output()));
  const said = runs.map(({ stderr }) => new TextDecoder().decode(stderr)).sort();
  assert.match(said[0], /^12 commits/);
  assert.match(said[1], /No new commits|nother (import|process)/);
  assert.deepEqual(dir.arrays("h.db", "select count(*) from item_version"), [[COMMITS * 40]]);
});

test("a history long enough for a second thread, with a bad version and a missing object", (dir) => {
  // More bytes than the threads' shared memory holds, so that the ring goes round.
  const version = (n) => JSON.stringify([{ id: 1, n }, { id: 2, text: "x".repeat(30_000) }]);
  const repo = new Repo(dir);
  const hashes = repo.versions(
    "data.json",
    Array.from({ length: 400 }, (_, n) => n === 20 ? "<html>" : version(n)),
  );
  dir.fails(command("h.db"), /The 20 commits before it are saved/);
  dir.ok(command("h.db", "--skip", hashes[20]));
  assert.deepEqual(
    dir.arrays("h.db", "select count(*), sum(n) from item_version where _item = 1"),
    [[399, 399 * 200 - 20]],
  );

  const entry = `100644 blob ${"1".repeat(40)}\tdata.json\n`;
  const tree = dir.exec(["git", "-C", "repo", "mktree", "--missing"], { stdin: entry }).stdout
    .trim();
  const broken = repo.git("commit-tree", tree, "-p", "main", "-m", "Broken");
  dir.fails(
    command("new.db", "--skip", hashes[20], "--branch", broken),
    /repository lacks its content \(1111111\)/,
  );
});
