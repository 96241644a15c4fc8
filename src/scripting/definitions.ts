import { messageOf, StrataError } from "../base/errors.ts";
import type { Program } from "./language.ts";
import { importModule, importModules, isModule } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

const IDENTIFIER = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;

type Definition = [name: string, value: unknown];

/**
 * A script's top-level names, or a module's exports. `what` is how an error refers to it. A script
 * may assign the `expected` names undeclared.
 */
export async function definitionsOf(
  program: Program,
  what: string,
  expected: string[] = [],
): Promise<Definition[]> {
  const { code, path } = program;
  if (!isModule(code)) return await runScript(program, what, expected);
  return Object.entries(
    await importModule(path ?? `data:text/javascript,${encodeURIComponent(code)}`),
  );
}

async function runScript(
  { code, imports }: Program,
  what: string,
  expected: string[],
): Promise<Definition[]> {
  const scope = await importModules(imports);
  // A script's declarations can only be reached from inside it, so it ends by handing out a reader.
  const script = `${code}\n;(__name) => { try { return eval(__name); } catch {} }`;
  let read: (name: string) => unknown;
  try {
    const run = await compileWithRecipes(`eval(${JSON.stringify(script)})`, expected, scope);
    read = run() as typeof read;
  } catch (cause) {
    throw new StrataError(`Error in ${what}: ${messageOf(cause)}.`, { cause });
  }
  return [...new Set(code.match(IDENTIFIER))]
    .map((name): Definition => [name, read(name)])
    .filter(([name, value]) => value !== Reflect.get(globalThis, name));
}
