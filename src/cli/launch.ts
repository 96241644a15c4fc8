// How this process was started: from source, by the packaged file's launcher, or compiled.

/**
 * What scripts/build/launcher.sh hides from the runtime, or sets for it. Proxies, certificates and
 * NPM_CONFIG_REGISTRY stay: they matter only to a download that the user asks for.
 */
export const LAUNCHER_SETTINGS: readonly string[] = [
  ...["HOME", "NPM_CONFIG_USERCONFIG", "NODE_OPTIONS", "NODE_CHANNEL_FD", "OTEL_DENO"],
  ...["DENO_DIR", "DENO_NO_UPDATE_CHECK", "DENO_DISABLE_NODE_SHIM", "DENO_NO_PACKAGE_JSON"],
  ...["DENO_V8_FLAGS", "DENO_AUTH_TOKENS", "DENO_COMPAT", "DENO_CONDITIONS", "DENO_COVERAGE_DIR"],
  ...["DENO_LOG", "DENO_STARTUP_PHASES", "DENO_AUDIT_PERMISSIONS"],
  ...["DENO_PERMISSION_BROKER_PATH", "DENO_UNSTABLE_CONTROL_SOCK", "DENO_UNSTABLE_CRON_SOCK"],
  ...["DENO_CONNECTED", "DENO_LOG_LAZY_LOAD", "DENO_TOKIO_METRICS", "DENO_TOKIO_EVENT_INTERVAL"],
  ...["DENO_TOKIO_GLOBAL_QUEUE_INTERVAL", "DENO_TOKIO_MAX_IO_EVENTS_PER_TICK"],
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
