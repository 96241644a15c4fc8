// `--functions`: users' JavaScript as SQL functions.
import { messageOf, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import type { Connection } from "../sqlite/connection.ts";
import { createFunction } from "../sqlite/functions.ts";
import { importModule } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

const FILE_NAME = /^[^\n]*\.([cm]?[jt]s|py)$/;
const MODULE_SYNTAX = /(^|;)\s*export\s/m;
const IDENTIFIER = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

/**
 * Each source is code or the path of a file. A script gives its top-level functions and a module
 * its exported ones, but not those whose names start with `_`.
 */
export async function registerFunctions(
  connection: Connection,
  sources: readonly string[],
): Promise<void> {
  for (const source of sources) {
    const functions = (await definitionsOf(source))
      .filter(([name, value]) => typeof value === "function" && !name.startsWith("_"));
    for (const [name, body] of functions) {
      createFunction(connection, name, body as (...args: unknown[]) => unknown);
    }
  }
}

type Definition = [name: string, value: unknown];

async function definitionsOf(source: string): Promise<Definition[]> {
  const isFile = FILE_NAME.test(source);
  if (isFile && !statOrNull(source)) throw new StrataError(`File not found: ${source}`);
  const code = isFile ? Deno.readTextFileSync(source) : source;
  if (!MODULE_SYNTAX.test(code)) return await runScript(code);
  const specifier = isFile ? source : `data:text/javascript,${encodeURIComponent(code)}`;
  return Object.entries(await importModule(specifier));
}

async function runScript(code: string): Promise<Definition[]> {
  // A script's declarations can only be reached from inside it, so it ends by handing out a reader.
  const script = `${code}\n;(__name) => { try { return eval(__name); } catch {} }`;
  let read: (name: string) => unknown;
  try {
    read = (await compileWithRecipes(`eval(${JSON.stringify(script)})`, []))() as typeof read;
  } catch (cause) {
    const hint = /^\s*def \w+\(/m.test(code)
      ? " Functions are written in JavaScript: function double(x) { return x * 2 }"
      : "";
    throw new StrataError(`Error in functions definition: ${messageOf(cause)}.${hint}`, { cause });
  }
  return [...new Set(code.match(IDENTIFIER))]
    .map((name): Definition => [name, read(name)])
    .filter(([name, value]) => value !== Reflect.get(globalThis, name));
}
