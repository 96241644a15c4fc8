// `--convert`: users' code that changes each row on its way in.
import { InputError } from "../base/errors.ts";
import { sameKeys } from "../base/plain.ts";
import type { DataRecord } from "../base/value.ts";
import type { ConvertRecord, RecordConverter } from "../formats/record-converter.ts";
import { describeRow } from "../tables/insert/insert.ts";
import { ExactObjects } from "./exact-objects.ts";
import { type LanguageChoice, type Program, settleLanguage } from "./language.ts";
import type { RecipeSettings } from "./recipes.ts";
import { importModules, runUserCode } from "./snippet.ts";
import { compileWithRecipes } from "./with-recipes.ts";

export interface ConvertSettings extends RecipeSettings, LanguageChoice {
  /** What the code is given: an object, or the one text of a record. */
  parameter: "row" | "line" | "text";
  imports?: readonly string[];
}

/** As an expression, `row.tags = []` would give the array, which is not meant as the result. */
const ASSIGNS_TO_ROW = /^\s*row(\.[\w$]+|\[[^\]]*\])+\s*(\?\?|\|\||&&|[-+*/])?=(?![=>])/;

/** The code may return a row or any number of them. If it only edits `row`, that is the result. */
export async function compileRowConverter(
  code: string,
  { parameter, imports = [], ...settings }: ConvertSettings,
): Promise<ConvertRecord | RecordConverter> {
  const program = await settleLanguage({ code, imports, parameter }, settings);
  if (program.language === "python") {
    return (await import("./python/converters.ts")).pythonRecordConverter(program, settings);
  }
  return await compileJavaScript(program, parameter, settings);
}

async function compileJavaScript(
  { code, imports }: Program,
  parameter: string,
  settings: RecipeSettings,
): Promise<ConvertRecord> {
  const body = ASSIGNS_TO_ROW.test(code) ? `;${code}` : code;
  const run = await compileWithRecipes(body, [parameter], await importModules(imports), settings);
  let keys: readonly string[] = [];
  return function* (record): Generator<DataRecord> {
    const objects = new ExactObjects();
    const given = parameter === "row"
      ? objects.toPlain(new Map(record.keys.map((key, i) => [key, record.values[i]])))
      : record.values[0];
    const result = runUserCode(() => run(given));
    for (const row of rowsOf(parameter === "row" && onlyEdits(result) ? given : result)) {
      const exact = objects.fromPlain(row);
      if (!(exact instanceof Map)) {
        throw new InputError(
          `the code gave ${describeRow(row)}, but a row must be an object. Return [] for no row.`,
        );
      }
      if (!sameKeys(keys, [...exact.keys()])) keys = [...exact.keys()];
      yield { keys, values: [...exact.values()] };
    }
  };
}

/** `delete row.x` gives true. Null may mean "no row" or "no change", so it is left to be an error. */
function onlyEdits(result: unknown): boolean {
  return typeof result !== "object" && typeof result !== "function";
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function* rowsOf(result: unknown): Generator<unknown> {
  if (!isObject(result) || result instanceof Map || !(Symbol.iterator in result)) {
    return yield result;
  }
  const rows = Iterator.from(result as Iterable<unknown>);
  for (let step; !(step = runUserCode(() => rows.next())).done;) yield step.value;
}
