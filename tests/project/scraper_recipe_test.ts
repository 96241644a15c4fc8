// The workflow in docs/ci.md: its shell steps run as written, and its actions are acted out.
import assert from "node:assert/strict";
import { parse } from "yaml";
import { STRATA_WORDS } from "../helpers/programs.ts";
import { NEEDS_LINUX_TOOLS, projectFile, publish, RELEASE, runStep } from "../helpers/release.ts";
import { Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

const block = (language) =>
  projectFile("docs/ci.md").match(new RegExp("```" + language + "\n([^]*?)```"))[1];
const workflow = parse(block("yaml"));

/** One run of the job, on a new machine. Returns the name of the step that failed, if any. */
function scrape(origin, source) {
  const { dir } = origin;
  dir.write("source", source);
  dir.exec(["rm", "-rf", "job", "temp"]);
  const env = {
    ...workflow.env,
    SOURCE: `file://${dir.path("source")}`,
    STRATA_INSTALLER: `file://${dir.path(RELEASE, "install.sh")}`,
    RUNNER_TEMP: dir.path("temp"),
    GITHUB_PATH: dir.path(dir.write("temp/path", "")),
  };
  let cached;
  for (const step of workflow.jobs.scrape.steps) {
    if (step.uses?.startsWith("actions/checkout")) origin.git("clone", ".", "../job");
    else if (step.uses?.startsWith("actions/cache")) {
      cached = dir.path("job", step.with.path);
      if (dir.exists("cache.db")) Deno.copyFileSync(dir.path("cache.db"), cached);
    } else if (step.run) {
      const PATH = dir.read("temp/path").replaceAll("\n", ":") + Deno.env.get("PATH");
      if (runStep(dir, step, { cwd: "job", env: { ...env, PATH } }).code !== 0) return step.name;
    }
  }
  Deno.copyFileSync(cached, dir.path("cache.db"));
}

test("the scraper recipe commits what changed and keeps the database up to date", (dir) => {
  publish(dir, () => `exec ${STRATA_WORDS} "$@"`);
  const origin = new Repo(dir, "origin.git", ["--bare"]);
  const log = (...args) => origin.git("log", ...args);
  const versions = () => dir.arrays("cache.db", "select _item, acres from item_version").join(" ");
  const first = [{ id: 1, acres: 10 }, { id: 2, acres: 70 }];
  const second = [{ id: 1, acres: 250 }, { id: 2, acres: 70 }, { id: 3, acres: 5 }];

  assert.equal(scrape(origin, first), undefined);
  assert.equal(scrape(origin, ""), "Fetch");
  assert.equal(scrape(origin, "<!DOCTYPE html><title>Busy</title>"), "Commit what changed");
  assert.equal(scrape(origin, second), undefined);
  assert.equal(log("-1", "--format=%B"), block("text").trim());
  assert.equal(versions(), "1,10 2,70 1,250 3,5");

  Deno.removeSync(dir.path("cache.db"));
  assert.equal(scrape(origin, second), undefined);
  assert.equal(versions(), "1,10 2,70 1,250 3,5");
  assert.equal(log("--format=%s"), "1 added, 0 removed, 1 changed\n2 added, 0 removed, 0 changed");
}, NEEDS_LINUX_TOOLS);
