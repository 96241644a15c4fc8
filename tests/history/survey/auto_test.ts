import assert from "node:assert/strict";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const NAMES = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Gum", "Hazel"];

/** One tree grows each day, and every record has the time of the scrape. */
const trees = (day) =>
  NAMES.map((name, i) => ({
    tag: `T-${i}`,
    name,
    height: 10 * i + Math.floor((day + i) / NAMES.length),
    fetched: `2024-01-${10 + day}T06:00:00Z`,
  }));
const scrapes = (from, to) =>
  Array.from({ length: to - from }, (_, i) => ({ status: "ok", trees: trees(from + i) }));

test("--auto finds the file, the records, the id and the noise", (dir) => {
  const repo = new Repo(dir);
  repo.commits([{ "README.md": "Trees", "package-lock.json": { packages: [{ a: 1 }] } }]);
  repo.versions("trees.json", scrapes(0, 6));
  const { stderr, code } = dir.run(["history", "../h.db", "--auto"], { cwd: "repo" });
  assert.equal(code, 0, stderr);
  assert.match(stderr, /id: +tag .*\n.*noise: +fetched/s);
  assert.deepEqual(dir.arrays("h.db", "select count(*), count(distinct _item) from item_version"), [
    [8 + 5, 8],
  ]);
  // Noise is stored with the versions that other columns make.
  assert.deepEqual(dir.arrays("h.db", "select height, fetched from item where name = 'Hazel'"), [
    [71, "2024-01-11T06:00:00Z"],
  ]);
});

test("the database alone is enough for a rerun, which never surveys again", (dir) => {
  const { repo } = imported(dir, scrapes(0, 6), ["--auto"]);
  repo.versions("data.json", scrapes(6, 8));
  const { stderr } = dir.run(["history", "h.db"]);
  assert.equal(stderr, "2 commits: 0 items added, 2 changed, 0 removed.\n");
  assert.equal(dir.run(["history", "h.db", "--auto"]).stderr, "No new commits.\n");
});

test("--auto lists the candidates where no file leads", (dir) => {
  const repo = new Repo(dir);
  repo.commits(scrapes(0, 4).map((scrape) => ({ "north.json": scrape, "south.json": scrape })));
  dir.fails(["history", "h.db", "--auto", "--repo", "repo"], /north\.json.*\n.*south\.json/);
});

test("a flag beats the config, which beats the survey", (dir) => {
  new Repo(dir).versions("data.json", scrapes(0, 6));
  dir.write(
    "strata.yaml",
    "histories:\n  trees:\n    file: data.json\n    repo: repo\n    id: name\n",
  );
  const idOf = (database, ...flags) => {
    dir.ok(["history", database, "--auto", "--config", "strata.yaml", ...flags]);
    return dir.arrays(
      database,
      "select options ->> '$.ids[0]', options ->> 'path' from _strata",
    )[0];
  };
  assert.deepEqual(idOf("a.db"), ["name", "trees"]);
  assert.deepEqual(idOf("b.db", "--id", "tag"), ["tag", "trees"]);
});

test("a config file holds several histories, and a wrong key is named with its line", (dir) => {
  new Repo(dir).commits([{ "a.csv": "id,x\n1,2\n", "b.csv": "code\nk\nl\n" }]);
  const config =
    "histories:\n  a:\n    file: a.csv\n    id: id\n  b:\n    file: b.csv\n    id: code\n";
  dir.write("repo/strata.yaml", config);
  dir.ok(["history", "h.db", "--config", "repo/strata.yaml"]);
  assert.deepEqual(
    dir.arrays("h.db", "select (select count(*) from a), (select count(*) from b)"),
    [
      [1, 2],
    ],
  );
  dir.write("repo/strata.yaml", config + "    noize: x\n");
  dir.fails(["history", "h.db", "--config", "repo/strata.yaml"], /line 8.*noize.*noise/s);
});

test("a saved survey imports as --auto does", (dir) => {
  const { sql } = imported(dir, scrapes(0, 6), ["--auto"]);
  dir.ok(["survey", "--save", "strata.yaml"], { cwd: "repo" });
  dir.ok(["history", "saved.db", "--config", "repo/strata.yaml"]);
  const [[name]] = dir.arrays("saved.db", "select name from namespaces");
  assert.deepEqual(
    dir.arrays("saved.db", `select * from "${name}_version"`),
    sql("select * from item_version"),
  );
});

test("snapshot and diff take --auto", (dir) => {
  const [before, after] = scrapes(0, 2).map((scrape, i) => dir.write(`${i}.json`, scrape));
  const { changed } = dir.json(["diff", before, after, "--auto", "--json"]);
  assert.deepEqual(changed.map(({ id }) => id), [{ tag: "T-7" }]);
  for (const file of [before, after]) dir.ok(["snapshot", "s.db", file, "--auto"]);
  assert.deepEqual(dir.arrays("s.db", "select count(*) from item"), [[8]]);
});

test("pages with no table are each an item", (dir) => {
  const page = (text) => `<html><body><p>${text}</p></body></html>`;
  new Repo(dir).commits([
    { "1.html": page("Open"), "9.html": page("Open") },
    { "9.html": page("Closed by a slide") },
  ]);
  dir.ok(["history", "h.db", "*.html", "--auto", "--repo", "repo"]);
  assert.deepEqual(dir.arrays("h.db", "select _file, text from item"), [
    ["1.html", "Open"],
    ["9.html", "Closed by a slide"],
  ]);
});

test("a list of plain values is a history of those values", (dir) => {
  const lists = [["a.gov", "b.gov", 12], ["a.gov", "b.gov", 123], ["b.gov", "c.gov", 123]];
  const { sql } = imported(dir, lists.map((hosts) => JSON.stringify(hosts)), ["--auto"]);
  assert.deepEqual(sql("select value from item_current order by 1"), [[123], ["b.gov"], ["c.gov"]]);
  assert.deepEqual(sql("select count(*) from item"), [[5]]);
});

test("CSV numbers become numbers, and a later value that does not fit is kept", (dir) => {
  const csv = (last) => `zip,people\n00501,9\n10001,${last}\n`;
  const { repo, sql } = imported(dir, [10, 11, 12].map(csv), ["--auto"], "data.csv");
  repo.versions("data.csv", [csv("unknown")]);
  dir.ok(["history", "h.db"]);
  assert.deepEqual(sql("select zip, people from item"), [["00501", 9], ["10001", "unknown"]]);
});

test("later records that share the surveyed id get a warning, whose remedy works", (dir) => {
  const { repo, sql } = imported(dir, scrapes(0, 6), ["--auto"]);
  repo.versions("data.json", [{ trees: [...trees(6), { ...trees(6)[0], name: "Ivy" }] }]);
  assert.match(
    dir.run(["history", "h.db", "--silent"]).stderr,
    /share their tag.*--auto --rebuild/,
  );
  dir.ok(["history", "h.db", "--auto", "--rebuild", "--id", "tag", "--id", "name"]);
  assert.deepEqual(sql("select count(*) from item_current"), [[9]]);
});

test("lists of like records that are left out get a doubt, whose remedy works", (dir) => {
  const versions = scrapes(0, 4).map(({ trees }) => ({
    north: trees.slice(3),
    south: trees.slice(0, 3),
  }));
  const { stderr, command, sql } = imported(dir, versions, ["--auto", "--silent"]);
  assert.match(stderr, /also at south.*-n other --path south/);
  dir.ok([...command, "-n", "other", "--path", "south"]);
  assert.deepEqual(sql("select (select count(*) from item), count(*) from other"), [[5, 3]]);
});
