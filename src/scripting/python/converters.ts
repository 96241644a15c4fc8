// Users' Python as the function of `convert`, of `--convert` for rows, and of it for whole files.
import { jsonText } from "../../base/json-text.ts";
import { placed } from "../../base/placed.ts";
import { sameKeys } from "../../base/plain.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { RecordConverter } from "../../formats/record-converter.ts";
import type { BatchConverter } from "../../tables/convert/converter.ts";
import type { Program } from "../language.ts";
import type { RecipeSettings } from "../recipes.ts";
import { PythonSession, type Reply } from "./session.ts";

interface Compiled {
  handle: number;
  neverReturns: boolean;
}

async function compile(
  program: Program,
  columns: RecipeSettings[],
  debug = false,
): Promise<Compiled & { python: PythonSession }> {
  const { code, imports, parameter } = program;
  const python = await PythonSession.open(program, columns);
  const fields = { code, imports, parameter, debug };
  return { python, ...python.define<Compiled>("compile", fields, "Could not compile code") };
}

export async function pythonValueConverter(
  program: Program,
  columns: RecipeSettings[],
  { multi = false, pdb }: { multi?: boolean; pdb?: boolean },
): Promise<BatchConverter> {
  const { python, handle, neverReturns } = await compile(program, columns, pdb);
  return (values) => {
    const { results, failure } = python.request("convert_values", { handle, multi }, values);
    return { results: neverReturns ? results().map(() => undefined) : results(), failure };
  };
}

export async function pythonRecordConverter(
  program: Program,
  settings: RecipeSettings,
): Promise<RecordConverter> {
  const { python, handle } = await compile(program, [settings]);
  const editable = program.parameter === "row";
  let keys: readonly string[] = [];
  const recordOf = (row: Map<string, Value>): DataRecord => {
    if (!sameKeys(keys, [...row.keys()])) keys = [...row.keys()];
    return { keys, values: [...row.values()] };
  };
  return {
    batchSize: 256,
    *convert(records): Generator<DataRecord[]> {
      const given = records.map(({ keys, values }) =>
        editable ? new Map(keys.map((key, i) => [key, values[i]])) : values[0]
      );
      const reply = python.request("convert_records", { handle, editable }, given);
      const results = reply.results() as Map<string, Value>[][];
      for (const rows of results) yield rows.map(recordOf);
      if (!reply.failure) return;
      throw placed(
        withAdvice(reply.failure, program),
        `Cannot convert ${excerpt(jsonText(given[results.length]), 200)}`,
      );
    },
  };
}

/** The reply's results are the file's records. */
export async function pythonFileConverter(
  program: Program,
  settings: RecipeSettings,
): Promise<(content: Uint8Array) => Reply> {
  const { python, handle } = await compile(program, [settings]);
  return (content) => {
    const reply = python.request("convert_file", { handle }, content);
    if (reply.failure) throw withAdvice(reply.failure, program);
    return reply;
  };
}

function withAdvice(failure: Error, { advice }: Program): Error {
  if (advice) failure.message += `\n${advice}`;
  return failure;
}
