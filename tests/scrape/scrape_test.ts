import assert from "node:assert/strict";
import { Repo } from "../helpers/repo.ts";
import { fires, gitIn, serveSource, status, strataAside } from "../helpers/source.ts";
import { test } from "../helpers/workdir.ts";

/** A repository with no site, whose one history has these keys under `scrape:`. */
function scraper(dir, source, keys = "retries: 0") {
  const repo = new Repo(dir);
  const config = `histories:
  item:
    file: data/fires.json
    id: id
    keep-missing-ids: true
    skip-bad-scrapes: true
    scrape: {url: "${source.url}/fires?page=1", ${keys}}\n`;
  repo.commits([{ "strata.yaml": config, ".gitignore": "history.db" }]);
  repo.git("reset", "--hard");
  return {
    repo,
    scrape: (code = 0, ...args) =>
      strataAside(dir, ["scrape", "--config", "repo/strata.yaml", ...args], { code }),
    acres: () => dir.json(["as-of", "repo/history.db", "latest"]).map(({ acres }) => acres).join(),
  };
}

test("scrape commits changes in words, and never a bad scrape", async (dir) => {
  await using source = serveSource(fires());
  const { repo, scrape, acres } = scraper(dir, source);
  source.answer("<html><title>Shop</title>");
  assert.match(await scrape(1), /bad scrape.*web page/);
  source.answer(fires());
  await scrape();
  assert.match(await scrape(), /fires\.json: unchanged\nNo new commits/);
  for (
    const [answer, error] of [
      [status(500), /answered 500/],
      ["", /it is empty/],
      ["<!DOCTYPE html><title>Down for maintenance</title>", /web page that says/],
      [{ error: "Too many requests" }, /error message/],
      [{ hello: "world" }, /has no "id"/],
      [[{ a: 1 }, { a: 2 }, { a: 3 }, { a: 4 }], /has no "id"/],
      [JSON.stringify(fires()).slice(0, 99), /fires: line 1: not JSON/],
    ]
  ) {
    source.answer(answer);
    assert.match(await scrape(1), error);
  }
  dir.write("repo/notes.txt", "Mine");
  repo.git("add", "notes.txt");
  source.answer(fires({ F1: 250 }));
  await scrape();
  assert.equal(acres(), "250,10,10,10,10");
  assert.equal(
    repo.git("log", "-2", "--format=%s"),
    "0 added, 0 removed, 1 changed\n5 added, 0 removed, 0 changed",
  );
  assert.equal(repo.git("log", "-1", "--format=%b"), '~ id "F1" (Ridge Fire)\n    acres: 10 → 250');
  assert.equal(repo.git("status", "--short"), "A  notes.txt");
  assert.ok(!dir.exists("repo/_site"));

  dir.write("repo/data/fires.json", "My edit");
  assert.match(await scrape(1), /not committed/);
  assert.equal(dir.read("repo/data/fires.json"), "My edit");
});

test("a sudden loss counts only if the next scrape has it too", async (dir) => {
  await using source = serveSource(fires(), fires().slice(0, 1), fires({ F2: 5 }), []);
  const { scrape, acres } = scraper(dir, source);
  const seen = [];
  for (let i = 0; i < 6; i++) seen.push(await scrape().then(acres));
  const [first, second] = ["10,10,10,10,10", "10,5,10,10,10"];
  assert.deepEqual(seen, [first, first, second, second, "", ""]);
  Deno.removeSync(dir.path("repo/history.db"));
  assert.equal(await scrape().then(acres), "");
});

test("scrape tries again as the server asks, and gives up in time", async (dir) => {
  await using source = serveSource();
  const { scrape } = scraper(dir, source, "retries: 2, timeout: 1");
  const date = new Date(0).toUTCString();
  source.answer(
    status(429, { "retry-after": "2" }),
    status(503, { "retry-after": date, date }),
    fires(),
  );
  assert.match(await scrape(), /429.*in 2 s\n.*503.*in 0 s\n/);
  assert.ok(source.requests[1].at - source.requests[0].at >= 1990);

  source.answer(status(503, { "retry-after": "3600" }));
  assert.match(await scrape(1), /asks to be left for 60 minutes/);
  source.answer(status(403));
  assert.match(await scrape(1), /answered 403/);
  assert.equal(source.requests.length, 5);

  const stalled = () =>
    new Response(new ReadableStream({ start: (c) => c.enqueue(Uint8Array.of(91)) }));
  source.answer(stalled, fires({ F1: 1 }));
  assert.match(await scrape(), /timeout of 1 s; trying again[^]*1 changed/);
});

test("one source that fails does not stop the others", async (dir) => {
  await using source = serveSource((request) =>
    request.url.endsWith("bad") ? status(404)() : new Response("a,b\n1,2\n")
  );
  new Repo(dir);
  dir.write(
    "repo/strata.yaml",
    `histories:
  bad: {file: bad.csv, id: a, scrape: {url: "${source.url}/bad"}}
  good: {file: good.csv, scrape: {url: "${source.url}/good"}}
site: {title: Both}`,
  );
  const said = await strataAside(dir, ["scrape"], { cwd: "repo", code: 1 });
  assert.match(said, /Error: .*404[^]*good\.csv: 1 record in good\.csv[^]*Published _site/);

  dir.write("repo/strata.yaml", "histories:\n  item: {file: a.csv, scrape: {uri: x}}");
  dir.fails(["scrape"], /line 2: .*Did you mean "url"/, { cwd: "repo" });
  dir.write("repo/strata.yaml", "histories:\n  item: {file: ../a.csv, scrape: {url: x}}");
  dir.fails(["scrape"], /a file in this repository/, { cwd: "repo" });
  dir.fails(["scrape"], /strata init URL/, { code: 2 });
});

test("--push gets past stale clones, others' pushes and rewrites", async (dir) => {
  await using source = serveSource(fires());
  const { repo, scrape, acres } = scraper(dir, source);
  assert.match(await scrape(1, "--push"), /git push -u origin HEAD/);
  const origin = new Repo(dir, "origin.git", ["--bare"]);
  repo.git("remote", "add", "origin", "../origin.git");
  repo.git("push", "-u", "origin", "HEAD");
  await scrape(0, "--push");
  const file = (acres) => ({ "data/fires.json": fires(acres) });

  origin.commits([file({ F1: 1 })], { message: "Before" });
  source.answer(() => {
    origin.commits([file({ F1: 1, F5: 5 })], { message: "Meanwhile" });
    return Response.json(fires({ F1: 2, F2: 2 }));
  });
  await scrape(0, "--push");
  assert.match(
    origin.git("log", "--format=%s"),
    /^0 added, 0 removed, 3 changed\nMeanwhile\nBefore/,
  );
  assert.equal(acres(), "2,2,10,10,10");

  source.answer(fires({ F1: 3 }));
  await scrape();
  origin.commits([{ "README.md": "Hello" }], { message: "Readme" });
  await scrape(0, "--push");
  assert.match(origin.git("log", "--format=%s"), /^0 added, 0 removed, 2 changed\nReadme/);

  origin.git("update-ref", "refs/heads/main", "main~5");
  assert.match(await scrape(0, "--push"), /again, because the branch was rewritten/);
  assert.equal(origin.git("rev-list", "--count", "main"), "3");
  assert.equal(dir.arrays("repo/history.db", "select count(*) from commits").join(), "2");

  source.answer(fires({ F1: 4 }));
  await scrape();
  origin.commits([file({ F1: 3, F5: 9 })]);
  const [, advice] = /Both origin .* git (.*)/.exec(await scrape(1, "--push"));
  gitIn(dir, "repo")(...advice.split(" "));
  dir.write("repo/strata.yaml", dir.read("repo/strata.yaml").replace("id: id", "id: name"));
  await scrape(0, "--push");
  assert.equal(acres(), "4,10,10,10,10");
  dir.write("repo/strata.yaml", dir.read("repo/strata.yaml").replace("id: name", "id: id"));
  assert.match(await scrape(), /again, because its options have changed/);
});
