// The folder that both kinds of executable are made from:
//   main.js, *-worker.js   the program and its workers
//   *.js                   the parts that they load on demand, npm packages and assets included
//   sqlite/                the SQLite library, where src/sqlite/library.ts looks for it
import { cpSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { StrataError } from "../../src/base/errors.ts";
import { browserModules } from "../../src/web/browser-modules.ts";
import { collectNotices } from "./notices.ts";
import { buildSqlite } from "./sqlite.ts";
import { deno, filesIn, ROOT, scratchFolder } from "./tools.ts";

/** The executable has no source files to make these from. */
const BROWSER_MODULES = await browserModules();

/** Returns the path of the SQLite library that it copied. */
export function bundleInto(folder: string, compiler?: string): string {
  const library = buildSqlite(compiler);
  bundleProgram(folder);
  Deno.mkdirSync(join(folder, "sqlite"));
  Deno.copyFileSync(library, join(folder, "sqlite", basename(library)));
  return library;
}

/** What nearly every command loads, with all that these import. */
const CORE = [
  "cli/dispatch.ts",
  "cli/options/output.ts",
  "cli/options/sql.ts",
  "cli/options/connection.ts",
  "tables/introspect.ts",
];

function bundleProgram(folder: string): void {
  using copy = scratchFolder(folder);
  for (const name of ["main.ts", "src"]) {
    cpSync(join(ROOT, name), join(copy.path, name), { recursive: true });
  }
  Deno.writeTextFileSync(
    join(copy.path, "src/web/browser-modules.ts"),
    `export const browserModules = async () => (${JSON.stringify(BROWSER_MODULES)});`,
  );
  Deno.removeSync(join(copy.path, "src/web/browser"), { recursive: true });
  Deno.writeTextFileSync(
    join(copy.path, "src", "cli", "notices.ts"),
    `export const notices = () => ${JSON.stringify(collectNotices())};`,
  );
  const sources = filesIn(join(copy.path, "src")).map((path) => join(copy.path, "src", path));
  const programs = [
    join(copy.path, "main.ts"),
    ...sources.filter((path) => path.endsWith("-worker.ts")),
  ];
  importCoreFrom([...programs, ...loadedOnDemand(sources)], copy.path);
  // Entry points that share a folder are bundled into one flat folder, so that a worker is beside
  // whichever part starts it.
  const entries = join(copy.path, "entries");
  Deno.mkdirSync(entries);
  const stubs = programs.map((source) => {
    const stub = join(entries, basename(source));
    Deno.writeTextFileSync(stub, `import "${pathToFileURL(source)}";`, { createNew: true });
    return stub;
  });
  const settings = ["--quiet", "--config", join(ROOT, "deno.json"), "--code-splitting"];
  // From there, the paths that it writes into the code are the same in every build.
  deno(["bundle", ...settings, "--outdir", folder, ...stubs], copy.path);
  const scripts = filesIn(folder).filter((name) => name.endsWith(".js"));
  for (const script of scripts) {
    const path = join(folder, script);
    const code = Deno.readTextFileSync(path);
    Deno.writeTextFileSync(path, withLazyRequire(withBundledWorkers(code, scripts)));
  }
}

function loadedOnDemand(sources: string[]): Set<string> {
  return new Set(
    sources.flatMap((source) =>
      Array.from(
        Deno.readTextFileSync(source).matchAll(/\bimport\(\s*"(\.[^"]+)"/g),
        (match) => join(dirname(source), match[1]),
      )
    ),
  );
}

/**
 * The bundler makes a file for each set of entry points that share code, and each file adds half a
 * millisecond to start-up. If all of them import the core, it is one file and not thirty.
 */
function importCoreFrom(entries: string[], root: string): void {
  const imports = CORE.map((path) => `import "${pathToFileURL(join(root, "src", path))}";\n`).join(
    "",
  );
  for (const entry of entries) Deno.writeTextFileSync(entry, imports, { append: true });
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
