// --convert: users' JavaScript from a file's text to its records.
import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { excerpt } from "../../base/wording.ts";
import { fileText } from "../../formats/read/buffer.ts";
import { parseJson } from "../../formats/read/json-value.ts";
import { ListReader, type Located } from "../../formats/read/list.ts";
import { refined } from "../../formats/read/refine.ts";
import { ExactObjects } from "../../scripting/exact-objects.ts";
import { compileSnippet, importModules } from "../../scripting/snippet.ts";
import type { DecodeOptions } from "../options.ts";
import type { Decode } from "./decode.ts";

const PYTHON_HINT = "--convert takes JavaScript. To run Python, have a script print the records " +
  "as JSON: --exec 'python3 convert.py'.";

export async function converting(
  convert: NonNullable<DecodeOptions["convert"]>,
  options: DecodeOptions,
): Promise<Decode> {
  const objects = new ExactObjects();
  const run = typeof convert === "string" ? await compile(convert, options, objects) : convert;
  return async ({ bytes }) => {
    const content = await fileText(bytes, options);
    try {
      const records = recordsOf(await run(content), objects);
      return refined(new ListReader(records), options);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const mayBePython = error instanceof ReferenceError || /not a function/.test(`${error}`);
      const hint = mayBePython ? `\n${PYTHON_HINT}` : "";
      throw new InputError(`--convert threw ${error}${hint}`, { cause: error });
    }
  };
}

async function compile(
  code: string,
  { imports = [] }: DecodeOptions,
  objects: ExactObjects,
): Promise<(content: string) => unknown> {
  const json = {
    loads: (text: string): unknown => objects.toPlain(parseJson(text)),
    dumps: (value: unknown): string => jsonText(objects.fromPlain(value), { ascii: true }),
  };
  try {
    return compileSnippet(code, ["content"], { json, ...await importModules(imports) });
  } catch (error) {
    throw new StrataError(`${messageOf(error)}\n${PYTHON_HINT}`, { cause: error });
  }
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
