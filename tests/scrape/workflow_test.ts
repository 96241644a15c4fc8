// The workflow that `init` writes: its shell steps run as written, and its actions are acted out.
import assert from "node:assert/strict";
import { parse } from "yaml";
import { accessibilityFaults, browserTest } from "../helpers/browser.ts";
import { isInstalled, STRATA_WORDS } from "../helpers/programs.ts";
import { NEEDS_LINUX_TOOLS, publish, RELEASE } from "../helpers/release.ts";
import { Repo } from "../helpers/repo.ts";
import { execAside, fires, gitIn, serveSource, status, strataAside } from "../helpers/source.ts";
import { serveFolder } from "../helpers/static-site.ts";
import { test } from "../helpers/workdir.ts";

const WORKFLOW = ".github/workflows/scrape.yml";

/** One run of the job, on a new machine. Returns what the steps said, and the one that failed. */
async function runJob(dir, context) {
  dir.exec(["rm", "-rf", "job", "temp"]);
  const [GITHUB_PATH, GITHUB_OUTPUT] = ["temp/path", "temp/output"]
    .map((name) => dir.path(dir.write(name, "")));
  const filled = (text) =>
    text.replace(/\$\{\{ (.*?) \}\}/g, (_, name) => {
      if (name === "steps.install.outputs.week") {
        return /week=(.+)/.exec(dir.read("temp/output"))[1];
      }
      if (name.startsWith("hashFiles")) return dir.read("job/strata.yaml").length;
      return context[name] ?? assert.fail(name);
    });
  let [said, failed, cache] = [""];
  for (const step of parse(dir.read(`mine/${WORKFLOW}`)).jobs.scrape.steps) {
    if (failed && !step.if) continue;
    const action = step.uses?.replace(/^actions\/|@.*/g, "");
    if (action === "checkout") dir.exec(["git", "clone", "origin.git", "job"]);
    else if (action === "cache") {
      cache = [`cache-${filled(step.with.key)}`, `job/${step.with.path}`];
      dir.exec(["cp", ...cache]);
    } else if (action === "upload-pages-artifact" && dir.exists(`job/${step.with.path}`)) {
      dir.exec(["sh", "-c", `rm -rf pages && cp -r job/${step.with.path} pages`]);
    } else if (step.run) {
      const env = {
        ...Object.fromEntries(Object.entries(step.env).map(([key, text]) => [key, filled(text)])),
        ...{ GITHUB_PATH, GITHUB_OUTPUT, RUNNER_TEMP: dir.path("temp") },
        PATH: dir.read("temp/path").replaceAll("\n", ":") + Deno.env.get("PATH"),
      };
      const shell = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step.run];
      const { code, stderr } = await execAside(dir, shell, { cwd: "job", env });
      said += stderr;
      if (code !== 0) failed = step.name;
    }
  }
  // An entry is never replaced.
  if (!failed && !dir.exists(cache[0])) dir.exec(["cp", cache[1], cache[0]]);
  return { said, failed };
}

if (!NEEDS_LINUX_TOOLS.ignore) {
  browserTest("from a URL to a site, through the workflow", async (dir, open) => {
    await using source = serveSource(fires());
    await using pages = serveFolder(dir.path("pages"));
    publish(dir, () => `exec ${STRATA_WORDS} "$@"`);
    const origin = new Repo(dir, "origin.git", ["--bare"]);
    const url = `${source.url}/fires.json?token=hush-hush`;
    const steps = await strataAside(dir, ["init", url, "mine", "--retries", "1"]);
    const git = gitIn(dir, "mine");
    git(.../git (add .*) &&/.exec(steps)[1].split(" "));
    git("commit", "-m", "Start scraping");
    git("push", "../origin.git", "HEAD");
    const context = {
      "vars.STRATA_INSTALLER": "",
      "secrets.SOURCE_TOKEN": "hush-hush",
      "steps.pages.outputs.base_url": "",
    };
    assert.match((await runJob(dir, context)).said, /STRATA_INSTALLER: must be the URL/);
    context["vars.STRATA_INSTALLER"] = `file://${dir.path(RELEASE, "install.sh")}`;
    const run = async (...answers) => {
      source.answer(...answers);
      return await runJob(dir, context);
    };

    assert.equal((await run(fires({ F1: 90 }))).failed, undefined);
    context["steps.pages.outputs.base_url"] = pages.url.slice(0, -1);
    assert.equal((await run("<html><title>Bad gateway</title>")).failed, "Scrape");
    const busy = status(503, { "retry-after": "0" });
    assert.match((await run(busy, fires({ F1: 120 }))).said, /^1 commit: /m);
    origin.git("update-ref", "refs/heads/main", "main~2");
    assert.match((await run(fires({ F1: 250 }))).said, /the branch was rewritten/);
    assert.equal(origin.git("log", "--format=%s"), "0 added, 0 removed, 1 changed\nStart scraping");
    assert.equal(dir.exec(["sh", "-c", "ls -d cache-* | wc -l"]).stdout.trim(), "1");
    assert.equal(dir.exec(["grep", "-r", "hush", "pages", "job"]).stdout, "");
    assert.ok(dir.read("pages/feed.xml").includes(`href="${pages.url}`));

    const page = await open(pages.url);
    assert.match(await page.innerText("main"), /Fires[^]*Ridge Fire changed[^]*acres 10 → 250/);
    assert.deepEqual(await accessibilityFaults(page), []);
    await page.click(".news a");
    await page.waitForSelector("h1:has-text('Ridge Fire')");
    assert.match(await page.innerText("main"), /250/);
  });
}

test("the workflow passes actionlint", async (dir) => {
  await using source = serveSource(fires());
  const installer = ["--installer", "https://example.com/install.sh", "--schedule", "*/30 * * * *"];
  for (const [name, args] of [["plain", []], ["full", [...installer, "-H", "X-Key: abc"]]]) {
    await strataAside(dir, ["init", source.url, name, ...args]);
    const { code, stdout } = dir.exec(["actionlint", WORKFLOW], { cwd: name });
    assert.equal(code, 0, stdout);
  }
}, { ignore: !isInstalled("actionlint") });
