// `convert` with the function given as code.
import { type Note, StrataError } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import { OrderEvidence } from "../formats/dates.ts";
import type { Connection } from "../sqlite/connection.ts";
import { convertInBatches, type ConvertOptions } from "../tables/convert/convert.ts";
import {
  type BatchConverter,
  type Converter,
  ConvertError,
  inBatches,
} from "../tables/convert/converter.ts";
import { type LanguageChoice, type Program, settleLanguage } from "./language.ts";
import { DayFirstError, ORDER_ADVICE, type RecipeSettings } from "./recipes.ts";
import { importModules, type Scope } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

/** Code that only picks a part of some JSON. */
const PICKS_FROM_JSON =
  /^\s*(return\s+)?json\.loads\(value\)(\??\.\w+|(\?\.)?\[("[^"]*"|'[^']*'|\d+)\])*[\s;]*$/;

export interface CodeOptions extends ConvertOptions {
  /** Open Python's debugger on an exception, if there is a terminal. */
  pdb?: boolean;
  note: Note;
}

export function settleConvertCode(
  code: string,
  imports: readonly string[],
  settings: LanguageChoice & { note: Note },
): Promise<Program> {
  if (/^'[^']*(\(value\b|\bvalue[.[]\w|\br\.\w)[^']*'$/.test(code.trim())) {
    throw new StrataError(
      `The code ${code} is one piece of text in quotes, which would replace every value. ` +
        "On Windows, put double quotes around the code.",
    );
  }
  return settleLanguage({ code, imports, parameter: "value" }, settings);
}

/** @param columns the recipes' settings for each column */
export async function compileProgram(
  program: Program,
  columns: RecipeSettings[],
  options: Pick<CodeOptions, "multi" | "pdb">,
): Promise<BatchConverter> {
  if (program.language === "python") {
    return (await import("./python/converters.ts")).pythonValueConverter(program, columns, options);
  }
  const scope = await importModules(program.imports);
  const converters = [];
  for (const settings of columns) {
    converters.push(await compileConverter(program.code, scope, settings, options.multi));
  }
  return inBatches(converters);
}

/** The JavaScript may also be, or return, a function: `r.parsedate`, `(text) => text.trim()`. */
export async function compileConverter(
  code: string,
  scope: Scope,
  settings: RecipeSettings,
  multi = false,
): Promise<Converter> {
  const compile = async (extras: Scope): Promise<Converter> => {
    const snippet = await compileWithRecipes(code, ["value"], { ...extras, ...scope }, settings);
    return (value) => {
      const result = snippet(value);
      return typeof result === "function" ? result(value) : result;
    };
  };
  if (!/\bjson\.(loads|dumps)\b/.test(code)) return await compile({});
  const [{ ExactObjects }, { exactJson }] = await Promise.all([
    import("./exact-objects.ts"),
    import("./exact-json.ts"),
  ]);
  const objects = new ExactObjects({ floats: PICKS_FROM_JSON.test(code), longIntegers: true });
  const convert = await compile({ json: exactJson(objects) });
  return (value) => {
    const result = convert(value);
    if (typeof result !== "object" || result instanceof Date) return result;
    const exact = objects.fromPlain(result);
    if (!multi) return toSqlValue(exact);
    if (!(exact instanceof Map)) return exact;
    return new Map(Array.from(exact, ([key, item]) => [key, toSqlValue(item)]));
  };
}

/** If a column's dates turn out to have the day first, the work is undone and starts again. */
export async function convertWithCode(
  connection: Connection,
  table: string,
  columns: readonly string[],
  program: Program,
  options: CodeOptions,
): Promise<void> {
  const dayFirst = new Set<string>();
  while (true) {
    const guesses = new Map<OrderEvidence, string>();
    const settings = columns.map((column): RecipeSettings => {
      const evidence = new OrderEvidence();
      const note: Note = (message) => guesses.set(evidence, message);
      return { order: dayFirst.has(column) ? "dayFirst" : undefined, evidence, note };
    });
    const converter = await compileProgram(program, settings, options);
    try {
      convertInBatches(connection, table, columns, converter, { ...options, isolated: true });
      for (const { evidence } of settings) {
        const isProved = (evidence!.monthFirst ?? evidence!.dayFirst) !== undefined;
        const message = isProved ? evidence!.doubt(ORDER_ADVICE) : guesses.get(evidence!);
        if (message) options.note(message);
      }
      return;
    } catch (error) {
      if (!(error instanceof ConvertError && error.cause instanceof DayFirstError)) throw error;
      dayFirst.add(error.column);
    }
  }
}
