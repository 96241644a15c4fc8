import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parse } from "yaml";
import { liftSecrets, SourceRequest } from "../../src/scrape/request.ts";
import { Repo } from "../helpers/repo.ts";
import { fires, gitIn, serveSource, status, strataAside } from "../helpers/source.ts";
import { test } from "../helpers/workdir.ts";

test("init fetches once, writes a scraper, and says how thin its evidence is", async (dir) => {
  await using source = serveSource({ updated: "noon", incidents: fires() });
  const said = await strataAside(dir, ["init", `${source.url}/api/incidents?all=1`, "new"]);
  assert.equal(source.requests.length, 1);
  assert.match(said, /evidence is thin[^]*strata survey incidents\.json[^]*Next:\n {2}1\. cd new/);
  const { histories: { item }, site } = parse(dir.read("new/strata.yaml"));
  assert.deepEqual([item.file, item.id, item.path], ["incidents.json", ["id"], "incidents"]);
  assert.deepEqual(item.scrape, { url: `${source.url}/api/incidents?all=1` });
  assert.deepEqual(site, { title: "Incidents", source: `${source.url}/api/incidents` });
  assert.match(dir.read("new/strata.yaml"), /^# .*thin evidence/);
  assert.match(dir.read("new/README.md"), /^# Incidents\n/);

  await strataAside(dir, ["init", source.url, "new"], { code: 1 })
    .then((again) => assert.match(again, /strata\.yaml exists already/));
  await strataAside(dir, ["init", source.url, "new/.github"], { code: 1 })
    .then((inner) => assert.match(inner, /top of a repository/));
  assert.equal(source.requests.length, 1);

  source.answer({ incidents: fires({ F1: 20 }) });
  assert.match(
    await strataAside(dir, ["scrape"], { cwd: "new" }),
    /2 commits: 5 items added, 1 ch/,
  );
  assert.match(dir.ok(["survey", "incidents.json"], { cwd: "new" }), /read 2 of 2 versions/);
});

test("init in a repository keeps its files, and surveys a history that it has", async (dir) => {
  const repo = new Repo(dir);
  repo.commits([{ "README.md": "Mine", ".gitignore": "_site\n" }]);
  repo.versions("fires.json", [fires(), fires({ F1: 20 }), fires({ F1: 30 })]);
  repo.git("reset", "--hard");
  await using source = serveSource(fires({ F1: 40 }));
  const init = ["init", `${source.url}/fires.json`, "repo"];
  assert.match(await strataAside(dir, init, { code: 1 }), /add --file fires\.json/);
  const said = await strataAside(dir, [...init, "--file", "fires.json"]);
  assert.match(said, /unique in 3 of 3 versions[^]*Add to \.gitignore: \/history\.db\*\n/);
  assert.doesNotMatch(said + dir.read("repo/strata.yaml"), /thin/);
  assert.equal(repo.git("status", "--short"), "?? .github/\n?? strata.yaml");
});

test("init names the file by what it holds", async (dir) => {
  await using source = serveSource();
  for (
    const [answer, file, items] of [
      ["a.example\nb.example\nc.example\n", "list.txt", 3],
      ["code;beds\nA;1\nB;1\n", "list.csv", 2],
      ["<all><site><url>a</url></site><site><url>b</url></site></all>", "list.xml", 2],
    ]
  ) {
    source.answer(answer);
    await strataAside(dir, ["init", `${source.url}/list.php`, file]);
    assert.match(
      await strataAside(dir, ["scrape"], { cwd: file }),
      RegExp(`^${file}: [^]* ${items} items`),
    );
  }
});

test("a source that is empty for now needs only its id", async (dir) => {
  await using source = serveSource([], [], [], fires());
  const init = ["init", source.url, "new"];
  assert.match(await strataAside(dir, init, { code: 1 }), /name its --id/);
  await strataAside(dir, [...init, "--id", "id"]);
  assert.match(await strataAside(dir, ["scrape"], { cwd: "new" }), /Published/);
  assert.match(await strataAside(dir, ["scrape"], { cwd: "new" }), /5 items added[^]*Published/);
});

test("init writes nothing if the source is no data", async (dir) => {
  await using source = serveSource();
  for (
    const [answer, error] of [
      [status(404), /answered 404/],
      ["", /it is empty/],
      ['{"error": "no key"}', /error message/],
      ["<!doctype html><title>Shop</title>", /add --format html/],
      ['[{"id": 1}, {"id"', /Nothing was written/],
    ]
  ) {
    source.answer(answer);
    const init = ["init", `${source.url}/x`, "new", "--retries", "0"];
    assert.match(await strataAside(dir, init, { code: 1 }), error);
    assert.ok(!dir.exists("new"));
  }
  dir.fails(["init", "data.json"], /not an http or https URL/, { code: 2 });
  dir.fails(["init", source.url, "--file", "../x.json"], /in the repository/, { code: 2 });
});

test("secrets reach the source, and no file, message or other host", async (dir) => {
  await using mirror = serveSource("code,name,beds\nA,North,3\nB,South,3\n");
  await using source = serveSource(status(302, { location: `${mirror.url}/x?sig=hush-four` }));
  const url = `${source.url.replace("//", "//ann:hush-one@")}/beds?api_key=hush%2Btwo&rows=hush`;
  const env = { TOKEN: "hush-three" };
  const headers = ["-H", "X-Pass: Bearer ${TOKEN}", "-H", "Accept: text/csv", "--retries", "0"];
  let said = await strataAside(dir, ["init", url, "new", ...headers], { env });
  const scrape = (code) => strataAside(dir, ["scrape"], { cwd: "new", env, code });
  assert.match(await scrape(1), /needs the environment variable SOURCE_USER/);
  Object.assign(env, {
    SOURCE_USER: "ann",
    SOURCE_PASSWORD: "hush-one",
    SOURCE_API_KEY: "hush+two",
  });
  said += await scrape(0);
  assert.equal(source.requests.length, 2);
  for (const { url, headers } of source.requests) {
    assert.match(url, /\?api_key=hush%2Btwo&rows=hush$/);
    assert.equal(headers.get("authorization"), `Basic ${btoa("ann:hush-one")}`);
    assert.equal(headers.get("x-pass"), "Bearer hush-three");
  }
  const passed = mirror.requests[0].headers;
  assert.deepEqual(["accept", "x-pass", "authorization"].map((name) => passed.get(name)), [
    "text/csv",
    null,
    null,
  ]);

  source.answer("Error: hush-three is not a key");
  said += await scrape(1);
  source.answer("code,name,beds\nA,hush-three,3\nB,South,3\n");
  said += await scrape(1);
  assert.match(said, /repeats the value of TOKEN/);
  dir.write(
    "new/strata.yaml",
    dir.read("new/strata.yaml").replace(/( +)url:/, "$1redact: true\n$&"),
  );
  said += await scrape(0);
  assert.match(dir.read("new/beds.csv"), /A,\*\*\*,3/);

  const files = (folder) =>
    [...Deno.readDirSync(dir.path(folder))].flatMap(({ name, isFile }) =>
      isFile ? dir.read(`${folder}/${name}`) : files(`${folder}/${name}`)
    );
  assert.doesNotMatch(said + files("new") + gitIn(dir, "new")("log", "-p"), /hush[-+%]/);
  assert.doesNotMatch(`${files("new/_site")}`, /hush/);
  assert.match(dir.read("new/.github/workflows/scrape.yml"), /TOKEN: \$\{\{ secrets\.TOKEN \}\}/);
});

Deno.test("a request means the same after its secrets are lifted", () => {
  const name = fc.constantFrom("key", "apiKey", "access_token", "q", "keyword", "X-Amz-Signature");
  const pairs = fc.array(fc.tuple(name, fc.string().filter((text) => !text.includes("${"))));
  fc.assert(
    fc.property(pairs, (pairs) => {
      const url = `http://127.0.0.1/x?${new URLSearchParams(pairs)}`;
      const { template, lifted } = liftSecrets({ url });
      assert.deepEqual([...new SourceRequest(template, lifted).url.searchParams], pairs);
      const secret = pairs.filter(([name, value]) => value && !["q", "keyword"].includes(name));
      assert.deepEqual([...lifted.values()], secret.map(([, value]) => value));
    }),
    { seed: 14 },
  );
});
