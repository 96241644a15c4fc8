// `convert` with the function given as code.
import { type Note, StrataError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import { fromPlain, toPlain } from "../base/plain.ts";
import { OrderEvidence } from "../formats/dates.ts";
import { parseJson } from "../formats/read/json-value.ts";
import type { Connection } from "../sqlite/connection.ts";
import {
  convertEach,
  type Converter,
  ConvertError,
  type ConvertOptions,
} from "../tables/convert/convert.ts";
import { DayFirstError, type RecipeSettings } from "./recipes.ts";
import type { Scope } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

/** JSON under the names that scripts for sqlite-utils use. Long integers stay exact. */
const json = {
  loads: (text: string | null): unknown => text === null ? null : toPlain(parseJson(text)),
  dumps: (value: unknown): string => jsonText(fromPlain(value), { ascii: true }),
};

/** The code may also be, or return, a function: `r.parsedate`, `(text) => text.trim()`. */
export async function compileConverter(
  code: string,
  scope: Scope,
  settings: RecipeSettings,
): Promise<Converter> {
  if (/^'[^']*(\(value\b|\bvalue[.[]\w|\br\.\w)[^']*'$/.test(code.trim())) {
    throw new StrataError(
      `The code ${code} is one piece of text in quotes, which would replace every value. ` +
        "On Windows, put double quotes around the code.",
    );
  }
  const extras = /\bjson\.(loads|dumps)\b/.test(code) ? { json } : {};
  const snippet = await compileWithRecipes(code, ["value"], { ...extras, ...scope }, settings);
  return (value) => {
    const result = snippet(value);
    return typeof result === "function" ? result(value) : result;
  };
}

/** If a column's dates turn out to have the day first, the work is undone and starts again. */
export async function convertWithCode(
  connection: Connection,
  table: string,
  columns: readonly string[],
  code: string,
  options: ConvertOptions & { scope: Scope; note: Note },
): Promise<void> {
  const dayFirst = new Set<string>();
  while (true) {
    const guesses = new Map<OrderEvidence, string>();
    const converters = new Map<string, Converter>();
    for (const column of columns) {
      const order = dayFirst.has(column) ? "dayFirst" : undefined;
      const evidence = new OrderEvidence();
      const note: Note = (message) => guesses.set(evidence, message);
      converters.set(
        column,
        await compileConverter(code, options.scope, { order, evidence, note }),
      );
    }
    try {
      convertEach(connection, table, converters, options);
      for (const [{ monthFirst }, message] of guesses) {
        if (monthFirst === undefined) options.note(message);
      }
      return;
    } catch (error) {
      if (!(error instanceof ConvertError && error.cause instanceof DayFirstError)) throw error;
      dayFirst.add(error.column);
    }
  }
}
