// The project's GitHub workflows, run as far as they can be without GitHub.
import assert from "node:assert/strict";
import { join } from "node:path";
import { parse } from "yaml";
import { isInstalled } from "./programs.ts";
import { ROOT } from "./workdir.ts";

export const NEEDS_LINUX_TOOLS = { ignore: !isInstalled("curl") || Deno.build.os !== "linux" };
/** Where {@link publish} puts the files, in the work folder. */
export const RELEASE = "server/owner/strata/releases/download/v9.9.9";

export const projectFile = (path) => Deno.readTextFileSync(join(ROOT, path));

/** Run a step's script as GitHub does for `shell: bash`. */
export function runStep(dir, { run }, options) {
  return dir.exec(["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", run], options);
}

/** Take a shell script for each platform through the release workflow, in place of executables. */
export function publish(dir, scriptFor) {
  const { jobs } = parse(projectFile(".github/workflows/release.yml"));
  const run = (job, name, env) => {
    const { code, stderr } = runStep(dir, job.steps.find((step) => step.name === name), { env });
    assert.equal(code, 0, stderr);
  };
  dir.write("LICENSE", "");
  dir.write("scripts/install.sh", projectFile("scripts/install.sh"));
  for (const { platform, file } of jobs.build.strategy.matrix.include) {
    if (file !== "strata") continue;
    Deno.chmodSync(dir.path(dir.write("dist/strata", `#!/bin/sh\n${scriptFor(platform)}`)), 0o755);
    const env = { FILE: file, ARCHIVE: `strata-${platform}`, RUNNER_OS: "Linux" };
    run(jobs.build, "Make the archive", env);
  }
  run(jobs.publish, "Add the install script and the checksums", {
    GITHUB_SERVER_URL: `file://${dir.path("server")}`,
    GITHUB_REPOSITORY: "owner/strata",
    GITHUB_REF_NAME: "v9.9.9",
  });
  Deno.mkdirSync(dir.path(RELEASE, ".."), { recursive: true });
  Deno.renameSync(dir.path("dist"), dir.path(RELEASE));
}
