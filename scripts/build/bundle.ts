// The folder that both kinds of executable are made from:
//   main.js, *-worker.js   the program and its workers
//   *.js                   the parts that they load on demand, npm packages and assets included
//   sqlite/                the SQLite library, where src/sqlite/library.ts looks for it
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { StrataError } from "../../src/base/errors.ts";
import { buildSqlite } from "./sqlite.ts";
import { deno, filesIn, ROOT, scratchFolder } from "./tools.ts";

export function bundleInto(folder: string): void {
  const library = buildSqlite();
  bundleProgram(folder);
  Deno.mkdirSync(join(folder, "sqlite"));
  Deno.copyFileSync(library, join(folder, "sqlite", basename(library)));
}

function bundleProgram(folder: string): void {
  const workers = filesIn(join(ROOT, "src"))
    .filter((path) => path.endsWith("-worker.ts")).map((path) => join(ROOT, "src", path));
  // Entry points that share a folder are bundled into one flat folder, so that a worker is beside
  // whichever part starts it.
  using entries = scratchFolder(folder);
  const stubs = [join(ROOT, "main.ts"), ...workers].map((source) => {
    const stub = join(entries.path, basename(source));
    Deno.writeTextFileSync(stub, `import "${pathToFileURL(source)}";`, { createNew: true });
    return stub;
  });
  const settings = ["--quiet", "--config", join(ROOT, "deno.json"), "--code-splitting"];
  deno(["bundle", ...settings, "--outdir", folder, ...stubs]);
  const scripts = filesIn(folder).filter((name) => name.endsWith(".js"));
  for (const script of scripts) {
    const path = join(folder, script);
    const code = Deno.readTextFileSync(path);
    Deno.writeTextFileSync(path, withLazyRequire(withBundledWorkers(code, scripts)));
  }
}

/** The bundler leaves `new URL("./x-worker.ts", import.meta.url)` as it is. */
function withBundledWorkers(code: string, scripts: string[]): string {
  return code.replace(/new URL\("(?:[^"]*\/)?([^"/]+-worker)\.ts"/g, (_, worker) => {
    if (scripts.includes(`${worker}.js`)) return `new URL("./${worker}.js"`;
    throw new StrataError(`The program starts ${worker}.ts, which is not in src/.`);
  });
}

/**
 * For CommonJS packages, the bundler imports node:module in the helpers that every command loads.
 * That alone takes over half as long as Deno's own start, so it waits for the first `require`.
 */
function withLazyRequire(code: string): string {
  return code.replace(
    /^import \{ createRequire as (\w+) \} from "node:module";\nvar (\w+) = \1\(import\.meta\.url\);/m,
    `var $2 = (name) =>
  globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);`,
  );
}
