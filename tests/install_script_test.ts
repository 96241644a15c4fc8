// The release workflow's publishing step and the install script, with a local folder as the release.
import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "yaml";
import { addProgram, isInstalled } from "./helpers/programs.ts";
import { ROOT, test } from "./helpers/workdir.ts";

const source = (path) => Deno.readTextFileSync(join(ROOT, path));
const { jobs } = parse(source(".github/workflows/release.yml"));
const SETTINGS = { ignore: !isInstalled("curl") || !isInstalled("sha256sum") };
const RELEASE = "server/owner/strata/releases/download/v9.9.9";

function runStep(dir, job, name, env) {
  const { run } = job.steps.find((step) => step.name === name);
  const result = dir.exec(["bash", "-e", "-o", "pipefail", "-c", run], { env });
  assert.equal(result.code, 0, result.stderr);
}

/** Release a stand-in for each platform that names the platform, as the workflow would. */
function publish(dir) {
  dir.write("LICENSE", "");
  dir.write("scripts/install.sh", source("scripts/install.sh"));
  for (const { platform, file } of jobs.build.strategy.matrix.include) {
    if (file !== "strata") continue;
    Deno.chmodSync(dir.path(dir.write("dist/strata", `#!/bin/sh\necho ${platform}`)), 0o755);
    const env = { FILE: file, ARCHIVE: `strata-${platform}`, RUNNER_OS: "Linux" };
    runStep(dir, jobs.build, "Make the archive", env);
  }
  runStep(dir, jobs.publish, "Add the install script and the checksums", {
    GITHUB_SERVER_URL: `file://${dir.path("server")}`,
    GITHUB_REPOSITORY: "owner/strata",
    GITHUB_REF_NAME: "v9.9.9",
  });
  Deno.mkdirSync(dir.path(RELEASE, ".."), { recursive: true });
  Deno.renameSync(dir.path("dist"), dir.path(RELEASE));
}

function install(dir, system, machine, script = `${RELEASE}/install.sh`) {
  const env = addProgram(dir, "uname", `[ "$1" = -s ] && echo ${system} || echo ${machine}`);
  return dir.exec(["sh"], { stdin: dir.read(script), env: { ...env, HOME: dir.path("my home") } });
}

const installed = (dir) => dir.exec([dir.path("my home/.local/bin/strata")]).stdout.trim();

test("the install script takes the archive for this platform", (dir) => {
  publish(dir);
  for (
    const [system, machine, platform] of [
      ["Linux", "x86_64", "linux-x64"],
      ["Linux", "aarch64", "linux-arm64"],
      ["Darwin", "x86_64", "macos-x64"],
      ["Darwin", "arm64", "macos-arm64"],
    ]
  ) {
    const { code, stderr } = install(dir, system, machine);
    assert.equal(code, 0, stderr);
    assert.match(stderr, /not on your PATH/);
    assert.equal(installed(dir), platform);
  }
}, SETTINGS);

test("the install script refuses what it cannot verify, and keeps the old copy", (dir) => {
  publish(dir);
  install(dir, "Darwin", "arm64");
  const refuses = (pattern, ...args) => {
    const { code, stderr } = install(dir, ...args);
    assert.match(stderr, pattern);
    assert.equal(code, 1);
    assert.equal(installed(dir), "macos-arm64");
    assert.equal([...Deno.readDirSync(dir.path("my home/.local/bin"))].length, 1);
  };
  refuses(/no strata for riscv64/, "Linux", "riscv64");
  refuses(/not from a release/, "Linux", "x86_64", "scripts/install.sh");
  dir.write(`${RELEASE}/strata-linux-x64.tar.gz`, "damaged");
  refuses(/does not match its checksum/, "Linux", "x86_64");
  dir.write(`${RELEASE}/SHA256SUMS`, "");
  refuses(/does not list/, "Linux", "x86_64");
  Deno.removeSync(dir.path(RELEASE, "SHA256SUMS"));
  refuses(/Cannot download/, "Linux", "x86_64");
}, SETTINGS);
