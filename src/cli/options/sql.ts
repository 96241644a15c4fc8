// The options of the commands that run users' own SQL.
import type { Connection } from "../../sqlite/connection.ts";
import { existingDatabase, type Option, type Parsed, repeated, text, tuple } from "../command.ts";
import { languageOf, languageOptions } from "./language.ts";
import { note } from "../streams.ts";

export const functionsOption: Option<string[]> = repeated(
  text,
  "Code, or the path of a file of it, whose functions become SQL functions",
  { label: "CODE" },
);

export const paramOption: Option<[string, string][]> = repeated(
  tuple(text, text),
  "Give the SQL's :NAME a value",
  { aliases: ["-p"], label: "NAME VALUE" },
);

export const sqlOptions = {
  attach: repeated(tuple(text, existingDatabase), "Attach another database under an alias", {
    label: "ALIAS FILE",
  }),
  param: paramOption,
  functions: functionsOption,
  ...languageOptions,
};

/** Attach the databases and define the functions that `sql` may use. Returns its parameters. */
export async function prepareSql(
  connection: Connection,
  { attach = [], param = [], functions = [], sql = "", ...flags }:
    & Partial<Parsed<typeof sqlOptions>>
    & { sql?: string },
): Promise<Record<string, string>> {
  const settings = { ...languageOf(flags, functions.length > 0), note };
  for (const [alias, path] of attach) connection.attach(alias, path);
  if (/rank_bm25/i.test(sql)) {
    (await import("../../tables/fts/rank.ts")).registerFts4Bm25(connection);
  }
  if (functions.length > 0) {
    const { registerFunctions } = await import("../../scripting/functions.ts");
    await registerFunctions(connection, functions, settings);
  }
  return Object.fromEntries(param);
}
