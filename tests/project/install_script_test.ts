// The install script, with a local folder as the release.
import assert from "node:assert/strict";
import { addProgram } from "../helpers/programs.ts";
import { NEEDS_LINUX_TOOLS, publish, RELEASE } from "../helpers/release.ts";
import { test } from "../helpers/workdir.ts";

const sayPlatform = (platform) => `echo ${platform}`;

function install(dir, system, machine, script = `${RELEASE}/install.sh`) {
  const env = addProgram(dir, "uname", `[ "$1" = -s ] && echo ${system} || echo ${machine}`);
  return dir.exec(["sh"], { stdin: dir.read(script), env: { ...env, HOME: dir.path("my home") } });
}

const installed = (dir) => dir.exec([dir.path("my home/.local/bin/strata")]).stdout.trim();

test("the install script takes the archive for this platform", (dir) => {
  publish(dir, sayPlatform);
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
}, NEEDS_LINUX_TOOLS);

test("a release's archive carries the notices", (dir) => {
  publish(dir, () => 'echo "$1"');
  const archive = `${RELEASE}/strata-linux-x64.tar.gz`;
  assert.equal(dir.exec(["tar", "-xzOf", archive, "NOTICES.txt"]).stdout, "licenses\n");
}, NEEDS_LINUX_TOOLS);

test("the install script refuses what it cannot verify, and keeps the old copy", (dir) => {
  publish(dir, sayPlatform);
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
}, NEEDS_LINUX_TOOLS);
