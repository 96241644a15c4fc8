// The modules of browser/, and all that they import, as JavaScript. This reads the source files,
// so scripts/build/bundle.ts replaces this module with its result.
import { StrataError } from "../base/errors.ts";

const ROOT = new URL("..", import.meta.url);
/** Those that pages name. */
const SCRIPTS = ["enhance", "published/app", "map/result-maps"];
/** The files of packages that they need. */
const PACKAGED = ["diff/lib/diff/array.js", "diff/lib/diff/base.js"];
const IMPORT = /(^import |\bfrom |\bimport\()"([^"]+)"/gm;

/** By their paths from src/, which end in `.js`. */
export async function browserModules(): Promise<Record<string, string>> {
  const { stripTypeScriptTypes } = await import("node:module");
  const urls = new Set(SCRIPTS.map((name) => `${ROOT}web/browser/${name}.ts`));
  const modules: Record<string, string> = {};
  // Not imported as text: Deno then fails to load them as modules, which strata does too.
  for (const name of PACKAGED) modules[name] = await textAt(import.meta.resolve(name));
  for (const url of urls) {
    const source = await textAt(url);
    const path = url.slice(ROOT.href.length).replace(/ts$/, "js");
    modules[path] = stripTypeScriptTypes(source, { mode: "transform" })
      .replace(IMPORT, (_, start: string, specifier: string) => {
        if (PACKAGED.includes(specifier)) {
          return `${start}"${"../".repeat(path.split("/").length - 1)}${specifier}"`;
        }
        if (!/^\..*\.ts$/.test(specifier)) {
          throw new StrataError(`${url} runs in browsers, which cannot import ${specifier}.`);
        }
        urls.add(new URL(specifier, url).href);
        return `${start}"${specifier.replace(/ts$/, "js")}"`;
      });
  }
  return modules;
}

async function textAt(url: string): Promise<string> {
  return await (await fetch(url)).text();
}
