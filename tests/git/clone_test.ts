// --repo with something to clone, and clones that lack objects.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { withoutSecrets } from "../../src/git/address.ts";
import { Repository } from "../../src/git/repository.ts";
import { Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

const version = (n) => [{ id: 1, n }];
const values = (dir, db = "h.db") => dir.arrays(db, "select n from item_version").flat();
const from = (repo, db = "h.db") => ["history", db, "data.json", "--id", "id", "--repo", repo];
const urlOf = (repo) => pathToFileURL(repo.path()).href;

test("a URL is cloned once, and fetched on a rerun, also after its branch is renamed", (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1), version(2)]);
  assert.match(dir.run(from(urlOf(repo))).stderr, /cloning file:/);
  repo.versions("data.json", [version(3)]);
  repo.git("branch", "-m", "trunk");
  assert.match(dir.run(from(urlOf(repo))).stderr, /^1 commit: /);
  assert.deepEqual(values(dir), [1, 2, 3]);
  dir.fails(from(`${urlOf(repo)}/nothing`, "x.db"), /Cannot clone file:.*nothing/);
  assert.equal(readdirSync(dir.path(".cache/repositories")).length, 1);
});

test("a bundle, and NAME for NAME.git", (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1), version(2)]);
  repo.git("bundle", "create", "-q", "../all.bundle", "HEAD", "main");
  repo.git("clone", "-q", "--bare", ".", "../bare.git");
  for (const name of ["all.bundle", "bare"]) {
    dir.ok(from(name, `${name}.db`));
    assert.deepEqual(values(dir, `${name}.db`), [1, 2]);
  }
});

test("a stored URL is used only after the user has given it", async (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1)]);
  const stored = { repo: urlOf(repo), repoIsStored: true };
  Deno.env.set("STRATA_CACHE_DIR", dir.env.STRATA_CACHE_DIR);
  try {
    await assert.rejects(Repository.open("data.json", stored), /not used on this machine.*--repo/);
    assert.ok(!dir.exists(".cache"));
    dir.ok(from(stored.repo));
    assert.equal((await Repository.open("data.json", stored)).repository.origin, stored.repo);
  } finally {
    Deno.env.delete("STRATA_CACHE_DIR");
  }
});

test("a password in a URL is used, but never stored or shown", async (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1)]);
  repo.git("update-server-info");
  const onListen = () => {};
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen }, (request) => {
    if (request.headers.get("authorization") !== `Basic ${btoa("someone:sesame")}`) {
      return new Response("", { status: 401, headers: { "www-authenticate": "Basic" } });
    }
    const file = `repo/.git${new URL(request.url).pathname.slice("/r.git".length)}`;
    if (!dir.exists(file)) return new Response("", { status: 404 });
    return new Response(Deno.readFileSync(dir.path(file)));
  });
  const run = async (login) => {
    const url = `http://${login}127.0.0.1:${server.addr.port}/r.git`;
    const { code, stderr } = await dir.spawn(from(url), { env: { no_proxy: "*" } }).output();
    const text = new TextDecoder().decode(stderr);
    assert.doesNotMatch(text, /sesame|someone/);
    return { code, text };
  };
  assert.match((await run("someone:sesame2@")).text, /Cannot clone.*\n.*credential helper/s);
  assert.equal((await run("someone:sesame@")).code, 0);
  repo.versions("data.json", [version(2)]);
  repo.git("update-server-info");
  assert.match((await run("")).text, /Cannot fetch.*never stored/s);
  assert.equal((await run("someone:sesame@")).code, 0);
  assert.deepEqual(values(dir), [1, 2]);
  for (const name of readdirSync(dir.root, { recursive: true })) {
    if (Deno.statSync(dir.path(name)).isFile) assert.doesNotMatch(dir.read(name), /sesame/, name);
  }
});

Deno.test("addresses lose their secrets, and nothing else", () => {
  for (
    const [given, shown = given] of [
      ["https://token@example.com/a/b.git", "https://example.com/a/b.git"],
      ["https://me:p@ss@example.com:8443/a?key=1", "https://example.com:8443/a"],
      ["https://me:pa/ss@example.com/a", "https://example.com/a"],
      ["helper::https://me:pass@example.com/a", "helper::https://example.com/a"],
      ["ssh://git:pass@example.com/a", "ssh://git@example.com/a"],
      ["https://example.com:8443/@me/a"],
      ["git@example.com:a/b.git"],
      ["file:///data/a#b@c"],
    ]
  ) assert.equal(withoutSecrets(given), shown);
});

test("a partial clone gets what it lacks in bulk", (dir) => {
  const repo = new Repo(dir);
  const numbers = [1, 2, 3, 4, 5, 6];
  repo.versions("sub/data.json", numbers.map(version));
  repo.git("config", "uploadpack.allowFilter", "true");
  for (const [name, filter, fetches] of [["a", "blob:none", 1], ["b", "tree:0", 2]]) {
    repo.git("clone", "-q", "--bare", `--filter=${filter}`, urlOf(repo), `../${name}`);
    const command = ["history", `${name}.db`, "sub/data.json", "--id", "id", "--repo", name];
    const env = { GIT_TRACE: dir.path(`${name}.trace`) };
    dir.ok(command, { env });
    dir.ok([...command, "--rebuild"], { env });
    assert.deepEqual(values(dir, `${name}.db`), numbers);
    assert.equal(dir.read(`${name}.trace`).match(/built-in: git fetch/g).length, fetches);
  }
});

test("a version whose content is missing is one bad version", (dir) => {
  const repo = new Repo(dir);
  const hashes = repo.versions("data.json", [1, 2, 3].map(version));
  const blob = repo.git("rev-parse", `${hashes[1]}:data.json`);
  Deno.removeSync(repo.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  dir.fails(from("repo"), /data.json at \w{7}.*lacks its content.*--skip-errors/s);
  dir.ok([...from("repo"), "--skip-errors"]);
  assert.deepEqual(values(dir), [1, 3]);
});
