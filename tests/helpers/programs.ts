// Other programs that tests need, and strata as a program that a shell can find.
import { shellWord } from "../../src/base/wording.ts";
import { STRATA } from "./workdir.ts";

/** The shell words that start strata. */
export const STRATA_WORDS = STRATA.map(shellWord).join(" ");

/** Marks a test that needs a Unix shell, its tools, signals, file modes or file names. */
export const NEEDS_UNIX = { ignore: Deno.build.os === "windows" };

export function isInstalled(program) {
  if (Deno.build.os === "windows") return false;
  return new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync().success;
}

/** Write a shell script into the work folder's bin/, and return an environment that finds it. */
export function addProgram(dir, name, script) {
  Deno.chmodSync(dir.path(dir.write(`bin/${name}`, `#!/bin/sh\n${script}\n`)), 0o755);
  return { PATH: `${dir.path("bin")}:${Deno.env.get("PATH")}` };
}

/** Whether {@link onTerminal} works here. Other systems' `script` takes other options. */
export const HAS_TERMINAL = Deno.build.os === "linux" && isInstalled("script");

/** Run a shell command on a terminal, with `stdin` as the keys typed. Returns what was shown. */
export function onTerminal(dir, command, { stdin, env } = {}) {
  const terminal = { SHELL: "/bin/sh", TERM: "xterm", ...env };
  return dir.exec(["timeout", "120", "script", "-qec", command, "/dev/null"], {
    stdin,
    env: terminal,
  }).stdout;
}

/** Run strata under another tool's name, through a link. From source, say what the launcher would. */
export function runUnder(dir, tool, args, options = {}) {
  if (STRATA.length > 1) {
    return dir.run(args, { ...options, env: { ...options.env, STRATA_LAUNCHED_AS: tool } });
  }
  const link = Deno.build.os === "windows" ? `${tool}.exe` : tool;
  if (!dir.exists(link)) Deno.symlinkSync(STRATA[0], dir.path(link));
  return dir.exec([dir.path(link), ...args], options);
}
