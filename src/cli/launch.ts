// How this process was started: from source, by the packaged file's launcher, or compiled.

/** What scripts/build/launcher.sh changes for the runtime. */
const LAUNCHER_SETTINGS = [
  "HOME",
  "NODE_OPTIONS",
  "DENO_DIR",
  "DENO_NO_UPDATE_CHECK",
  "DENO_DISABLE_NODE_SHIM",
];

let program = "";

/** The name that the user typed, such as `sqlite-utils`. Empty when run from source. */
export function launchedAs(): string {
  return program;
}

/** Undo the launcher's changes to the environment, and return the name that the user typed. */
export function finishLaunch(): string {
  for (const name of LAUNCHER_SETTINGS) {
    // `=value`, or nothing if the caller had not set the variable.
    const saved = takeVariable(`STRATA_SAVED_${name}`);
    if (saved) Deno.env.set(name, saved.slice(1));
    else if (saved === "") Deno.env.delete(name);
  }
  const path = takeVariable("STRATA_LAUNCHED_AS") ?? (Deno.build.standalone ? firstWord() : "");
  return program = path.replace(/^.*[/\\]|\.exe$/gi, "");
}

function takeVariable(name: string): string | undefined {
  const value = Deno.env.get(name);
  if (value !== undefined) Deno.env.delete(name);
  return value;
}

/** argv[0], which unlike `Deno.execPath()` keeps the name of a link. */
function firstWord(): string {
  try {
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0", 1)[0];
  } catch {
    // Second choice, because the first use of `process` costs half as much as all of start-up.
    return globalThis.process.argv0;
  }
}
