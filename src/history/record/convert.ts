// --convert: users' code from a file's content to its records.
import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import { fileText, openBuffer } from "../../formats/read/buffer.ts";
import { ListReader, type Located } from "../../formats/read/list.ts";
import { refined } from "../../formats/read/refine.ts";
import { exactJson } from "../../scripting/exact-json.ts";
import { ExactObjects } from "../../scripting/exact-objects.ts";
import { type Program, settleLanguage } from "../../scripting/language.ts";
import { importModules } from "../../scripting/snippet.ts";
import { compileWithRecipes } from "../../scripting/with-recipes.ts";
import type { DecodeOptions } from "../options.ts";
import type { Decode } from "./decoder.ts";

export async function converting(
  convert: NonNullable<DecodeOptions["convert"]>,
  options: DecodeOptions,
): Promise<Decode> {
  const objects = new ExactObjects();
  if (typeof convert !== "string") return inJavaScript(convert, objects, options);
  const { imports = [], note } = options;
  const program = await settleLanguage({ code: convert, imports, parameter: "content" }, options);
  if (program.language === "python") return await inPython(program, options);
  const scope = { json: exactJson(objects), ...await importModules(imports) };
  const run = await compileWithRecipes(convert, ["content"], scope, { note });
  return inJavaScript(run, objects, options, program.advice);
}

/** The code gets the file's bytes as they are, or in UTF-8 if an encoding is named. */
async function inPython(program: Program, options: DecodeOptions): Promise<Decode> {
  const { pythonFileConverter } = await import("../../scripting/python/converters.ts");
  const run = await pythonFileConverter(program, { note: options.note });
  const asJson = { ...options, format: "json", encoding: undefined, name: undefined } as const;
  return async ({ bytes }) => {
    const content = options.encoding
      ? new TextEncoder().encode(await fileText(bytes, options))
      : bytes;
    const { json, hasBytes, results } = run(content);
    // Read as a file, the records that have not changed are never parsed.
    if (!hasBytes) return await openBuffer(json, asJson);
    const records = results() as Map<string, Value>[];
    return refined(
      new ListReader(records.map((fields, i) => ({ fields, line: () => i + 1 }))),
      options,
    );
  };
}

function inJavaScript(
  run: (content: string) => unknown,
  objects: ExactObjects,
  options: DecodeOptions,
  advice = "",
): Decode {
  return async ({ bytes }) => {
    const content = await fileText(bytes, options);
    try {
      const records = recordsOf(await run(content), objects);
      return refined(new ListReader(records), options);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`--convert threw ${error}\n${advice}`.trim(), { cause: error });
    }
  };
}

function recordsOf(result: unknown, objects: ExactObjects): Located[] {
  if (typeof result !== "object" || result === null) {
    throw new InputError(`--convert gave ${excerpt(`${result}`)}; it must return or yield records`);
  }
  const isList = Symbol.iterator in result && !(result instanceof Map);
  return Array.from(isList ? result as Iterable<unknown> : [result], (record, i) => {
    const fields = objects.fromPlain(record);
    if (fields instanceof Map) return { fields, line: () => i + 1 };
    throw new InputError(`--convert gave ${excerpt(jsonText(fields))} where a record was expected`);
  });
}
