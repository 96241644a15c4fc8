// Users' JavaScript from the command line. It is only ever run, never stored.
import { messageOf, StrataError } from "../base/errors.ts";

/** Names that a snippet can use, beside its parameters. */
export type Scope = Record<string, unknown>;

export type Snippet = (...args: unknown[]) => unknown;

/**
 * Compile `code` as a function of `parameters`. It may be one expression, a body that returns or
 * yields, or a script that defines a function named `convert`.
 */
export function compileSnippet(code: string, parameters: string[], scope: Scope = {}): Snippet {
  const signature = parameters.join(", ");
  const forms = [
    `return (${signature}) => (\n${expressionOf(code)}\n);`,
    `return function (${signature}) {\n${code}\n};`,
    `return function* (${signature}) {\n${code}\n};`,
  ];
  if (/^\s*(function\s*\*?\s*convert\s*\(|(const|let|var)\s+convert\s*=)/m.test(code)) {
    forms.unshift(`${code}\n;return convert;`);
  }
  let failure: unknown;
  for (const form of forms) {
    let make: (...values: unknown[]) => Snippet;
    try {
      make = new Function(...Object.keys(scope), `"use strict";\n${form}`) as typeof make;
    } catch (error) {
      failure = error;
      continue;
    }
    return runUserCode(() => make(...Object.values(scope)));
  }
  throw new StrataError(
    `Could not compile code: it is not valid JavaScript: ${messageOf(failure)}`,
  );
}

/** Whether `code` parses as a script, an expression or a body. Runs none of it. */
export function compiles(code: string): boolean {
  return [`(\n${expressionOf(code)}\n)`, `function* f() {\n${code}\n}`, code].some((form) => {
    try {
      return Boolean(new Function(form));
    } catch {
      return false;
    }
  });
}

export function isModule(code: string): boolean {
  return /(^|;)\s*export\s/m.test(code);
}

function expressionOf(code: string): string {
  return code.trim().replace(/;$/, "");
}

/** Call into users' code, so that its failure is reported as theirs and not as a bug of ours. */
export function runUserCode<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (error instanceof StrataError) throw error;
    throw new StrataError(`the code threw ${error}`, { cause: error });
  }
}

/** The modules of `--import`, each under the last word of its name: `node:path` is `path`. */
export async function importModules(specifiers: readonly string[]): Promise<Scope> {
  const scope: Scope = {};
  for (const specifier of specifiers) {
    const base = specifier.split(/[:/\\]/).at(-1)!.replace(/\.[cm]?[jt]s$|@.*$/, "");
    const name = base.replace(/\W/g, "_").replace(/^\d/, "_$&");
    // Python scripts say `--import json`; ours is always in scope.
    if (specifier !== "json") scope[name] = await importModule(specifier);
  }
  return scope;
}

/** Load a file, a URL, an `npm:` package or a built-in module of Node. */
export async function importModule(specifier: string): Promise<Record<string, unknown>> {
  try {
    if (/^[a-z]{2,}:/.test(specifier)) return await import(specifier);
    if (!/[/\\]|\.[cm]?[jt]s$/.test(specifier)) return await import(`node:${specifier}`);
    const { pathToFileURL } = await import("node:url");
    return await import(pathToFileURL(specifier).href);
  } catch (error) {
    throw new StrataError(
      `Cannot import ${specifier} as a JavaScript module: ${messageOf(error)}`,
      { cause: error },
    );
  }
}
