import assert from "node:assert/strict";
import { addProgram, STRATA_WORDS } from "../helpers/programs.ts";
import { Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";
import { csv, day, ferries, times, word } from "../history/survey/versions.ts";

const surveyOf = (dir, ...args) => dir.json(["survey", ...args, "--json"], { cwd: "repo" });
const items = (dir, db) => dir.arrays(db, "select count(*) from item")[0][0];

test("survey passes over code and tooling, and its command and config import", (dir) => {
  const repo = new Repo(dir);
  repo.commits(times(6, (scrape) => ({
    "data/it's here.json": { boats: ferries(scrape) },
    "package-lock.json": ferries(scrape),
    ".github/workflows/scrape.yml": `on: ${scrape}`,
    "scrape.py": `print(${scrape})`,
    "ports.csv": "port\nOban\n",
  })));
  const { leads, surveys } = surveyOf(dir);
  assert.deepEqual([leads, surveys.map(({ file }) => file)], [true, [
    "data/it's here.json",
    "ports.csv",
  ]]);

  const printed = dir.ok(["survey", "--repo", "repo", "--save", "strata.yaml"]);
  assert.match(printed, /id: +vessel \(unique in 6 of 6 versions, 91% carry over\)/);
  const env = addProgram(dir, "strata", `exec ${STRATA_WORDS} "$@"`);
  const { code, stderr } = dir.exec(["sh", "-c", /strata history .*/.exec(printed)[0]], { env });
  assert.equal(code, 0, stderr);
  dir.ok(["history", "saved.db", "--config", "strata.yaml"]);
  assert.deepEqual([items(dir, "it_s_here.db"), items(dir, "saved.db")], [17, 17]);
  dir.fails(["survey", "--repo", "repo", "--save", "strata.yaml"], /exists already/);
  dir.fails(["survey", "port.csv", "--repo", "repo"], /Did you mean "ports.csv"/);
}, { ignore: Deno.build.os === "windows" });

test("survey tells a file per scrape from a file per thing", (dir) => {
  new Repo(dir).commits(times(5, (scrape) => ({
    [`dated/${day(scrape)}.csv`]: csv(ferries(scrape)),
    [`numbered/run-${scrape}.json`]: ferries(scrape),
    [`posts/${word(scrape)}.json`]: { title: word(scrape), likes: scrape },
    "fleets/north.json": ferries(scrape),
    "fleets/south.json": ferries(scrape + 3),
    [`mixed/a-${day(scrape)}.json`]: ferries(scrape),
    [`mixed/b-${day(scrape)}.json`]: ferries(scrape),
  })));
  const summary = (path) => {
    const { versionPerFile = false, ids } = surveyOf(dir, path).surveys[0].decisions;
    return [versionPerFile, ids];
  };
  assert.deepEqual(summary("dated"), [true, ["vessel"]]);
  assert.deepEqual(summary("numbered"), [true, ["vessel"]]);
  assert.deepEqual(summary("posts"), [false, ["_file"]]);
  assert.deepEqual(summary("fleets/*.json"), [false, ["_file", "vessel"]]);
  dir.fails(
    ["history", "h.db", "repo/mixed", "--auto"],
    /'mixed\/a-\*\.json' or 'mixed\/b-\*\.json'/,
  );
});

test("a file that gains the same items under each date has a version for each", (dir) => {
  const upTo = (scrape, rows) => csv(times(scrape + 1, rows).flat());
  new Repo(dir).commits(times(6, (scrape) => ({
    "table.csv": upTo(scrape, (n) => times(5, (i) => ({ team: word(i), wins: n * i, on: day(n) }))),
    "log.csv": upTo(
      scrape,
      (n) => times(5, (i) => ({ ref: `R${n}-${i}`, by: word(i), on: day(n) })),
    ),
  })));
  const decisions = Object.fromEntries(
    surveyOf(dir).surveys.map((
      { file, decisions },
    ) => [file, [decisions.versionBy, decisions.ids]]),
  );
  assert.deepEqual(decisions, { "table.csv": ["on", ["team"]], "log.csv": [undefined, ["ref"]] });
});

test("survey follows a renamed file, and tells of versions that the copy lacks", (dir) => {
  const repo = new Repo(dir);
  repo.versions("old.json", times(3, ferries));
  repo.commits([{ "old.json": null, "new.json": ferries(2) }, { "new.json": ferries(3) }]);
  // fast-import leaves so few objects loose.
  const blob = repo.git("rev-parse", "main~3:old.json");
  Deno.removeSync(repo.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  const [{ decisions, doubts, fit }] = surveyOf(dir, "new.json").surveys;
  assert.deepEqual([decisions.follow, decisions.ids, fit], [true, ["vessel"], true]);
  assert.match(doubts[0].problem, /lacks 1 sampled version/);
});
