// `--functions`: users' code as SQL functions.
import type { Note } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { createFunction } from "../sqlite/functions.ts";
import { definitionsOf } from "./definitions.ts";
import { type LanguageChoice, settleScript } from "./language.ts";

/** Register the functions that each source defines, but not those whose names start with `_`. */
export async function registerFunctions(
  connection: Connection,
  sources: readonly string[],
  settings: LanguageChoice & { note?: Note } = {},
): Promise<void> {
  for (const source of sources.filter((source) => source.trim() !== "")) {
    const program = await settleScript(source, [], settings);
    if (program.language === "python") {
      await (await import("./python/scripts.ts")).registerPythonFunctions(connection, program);
      continue;
    }
    const functions = (await definitionsOf(program, "functions definition"))
      .filter(([name, value]) => typeof value === "function" && !name.startsWith("_"));
    for (const [name, body] of functions) {
      createFunction(connection, name, body as (...args: unknown[]) => unknown);
    }
  }
}
