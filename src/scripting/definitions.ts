import { messageOf, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { importModule } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

const FILE_NAME = /^[^\n]*\.([cm]?[jt]s|py)$/;
const MODULE_SYNTAX = /(^|;)\s*export\s/m;
const IDENTIFIER = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

type Definition = [name: string, value: unknown];

/**
 * A script's top-level names, or a module's exports. `source` is code or the path of a file, and
 * `what` is how an error refers to it. A script may assign the `expected` names undeclared.
 */
export async function definitionsOf(
  source: string,
  what: string,
  expected: string[] = [],
): Promise<Definition[]> {
  const isFile = FILE_NAME.test(source);
  if (isFile && !statOrNull(source)) throw new StrataError(`File not found: ${source}`);
  const code = isFile ? Deno.readTextFileSync(source) : source;
  if (!MODULE_SYNTAX.test(code)) return await runScript(code, what, expected);
  const specifier = isFile ? source : `data:text/javascript,${encodeURIComponent(code)}`;
  return Object.entries(await importModule(specifier));
}

async function runScript(code: string, what: string, expected: string[]): Promise<Definition[]> {
  // A script's declarations can only be reached from inside it, so it ends by handing out a reader.
  const script = `${code}\n;(__name) => { try { return eval(__name); } catch {} }`;
  let read: (name: string) => unknown;
  try {
    read = (await compileWithRecipes(`eval(${JSON.stringify(script)})`, expected))() as typeof read;
  } catch (cause) {
    const hint = /^\s*def \w+\(/m.test(code)
      ? " Functions are written in JavaScript: function double(x) { return x * 2 }"
      : "";
    throw new StrataError(`Error in ${what}: ${messageOf(cause)}.${hint}`, { cause });
  }
  return [...new Set(code.match(IDENTIFIER))]
    .map((name): Definition => [name, read(name)])
    .filter(([name, value]) => value !== Reflect.get(globalThis, name));
}
