// deno task test:executable [EXECUTABLE [TEST...]]: the tests, against an executable as a user has
// it: away from the checkout, with an empty home folder, and with no Node or Deno on the PATH.
import { existsSync, readdirSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { buildSqlite } from "./sqlite.ts";
import { deno, EXECUTABLE, ROOT, scratchFolder } from "./tools.ts";

const RUNTIME = /^(node|nodejs|npm|npx|corepack|deno)(\.exe|\.cmd)?$/i;

/** Folders that hold a runtime are replaced by links to their other programs; on Windows, dropped. */
function pathWithoutRuntimes(scratch: string): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter).filter(existsSync);
  return folders.flatMap((folder) => {
    const names = readdirSync(folder);
    if (!names.some((name) => RUNTIME.test(name))) return [folder];
    if (Deno.build.os === "windows") return [];
    const links = Deno.makeTempDirSync({ dir: scratch, prefix: "bin-" });
    for (const name of names.filter((name) => !RUNTIME.test(name))) {
      Deno.symlinkSync(join(folder, name), join(links, name));
    }
    return [links];
  }).join(delimiter);
}

function testExecutable(executable: string, tests: string[]): number {
  using scratch = scratchFolder();
  const copy = join(scratch.path, basename(executable));
  Deno.copyFileSync(executable, copy);
  const home = Deno.makeTempDirSync({ dir: scratch.path, prefix: "home-" });
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^XDG_/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    HOME: home,
    PATH: pathWithoutRuntimes(scratch.path),
    STRATA_BIN: copy,
    // The rest is for the test runner. Its in-process tests get the executable's SQLite.
    DENO_SQLITE_PATH: buildSqlite(),
    DENO_DIR: JSON.parse(deno(["info", "--json"])).denoDir,
    DENO_DISABLE_NODE_SHIM: "1",
  };
  return new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", "--parallel", ...tests.length > 0 ? tests : ["tests"]],
    cwd: ROOT,
    clearEnv: true,
    env,
    stdout: "inherit",
    stderr: "inherit",
  }).outputSync().code;
}

const [executable = EXECUTABLE, ...tests] = Deno.args;
Deno.exit(testExecutable(executable, tests));
