import assert from "node:assert/strict";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const TIMELINE = "select date(_valid_from), team, wins from item_timeline order by 1, 2";

test("each file that is named by its time is a version, across runs too", (dir) => {
  const repo = new Repo(dir);
  const scrape = (day) => ({ [`data/2023-05-0${day}.csv`]: `team,wins\nOwls,${day}\nRams,0\n` });
  repo.commits([{ ...scrape(2), ...scrape(1) }, scrape(3)]);
  dir.ok(["history", "h.db", "repo/data", "--auto"]);
  repo.commits([scrape(4)]);
  dir.ok(["history", "h.db"]);
  assert.deepEqual(dir.arrays("h.db", TIMELINE), [
    ["2023-05-01", "Owls", 1],
    ["2023-05-01", "Rams", 0],
    ["2023-05-02", "Owls", 2],
    ["2023-05-03", "Owls", 3],
    ["2023-05-04", "Owls", 4],
  ]);
});

test("each date of a growing file is a version, however few rows it has", (dir) => {
  const all = ["Ants", "Bees", "Cubs", "Dogs", "Eels"];
  const days = [all, ["Ants"], all].map((teams, i) =>
    teams.map((team) => `${team},${team === "Ants" ? i : 0},2023-05-0${i + 1}\n`).join("")
  );
  const files = days.map((_, i) => `team,wins,day\n${days.slice(0, i + 1).join("")}`);
  const flags = ["--id", "team", "--version-by", "day", "--skip-bad-scrapes"];
  const { repo, sql } = imported(dir, files.slice(0, 2), flags, "data.csv");
  repo.versions("data.csv", files.slice(2));
  dir.ok(["history", "h.db"]);
  assert.deepEqual(sql(TIMELINE).filter(([, team]) => team === "Ants"), [
    ["2023-05-01", "Ants", "0"],
    ["2023-05-02", "Ants", "1"],
    ["2023-05-03", "Ants", "2"],
  ]);
});
