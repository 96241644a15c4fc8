// `--functions`: users' JavaScript as SQL functions.
import type { Connection } from "../sqlite/connection.ts";
import { createFunction } from "../sqlite/functions.ts";
import { definitionsOf } from "./definitions.ts";

/** Register the functions that each source defines, but not those whose names start with `_`. */
export async function registerFunctions(
  connection: Connection,
  sources: readonly string[],
): Promise<void> {
  for (const source of sources) {
    const functions = (await definitionsOf(source, "functions definition"))
      .filter(([name, value]) => typeof value === "function" && !name.startsWith("_"));
    for (const [name, body] of functions) {
      createFunction(connection, name, body as (...args: unknown[]) => unknown);
    }
  }
}
