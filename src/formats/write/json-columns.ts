import { InputError } from "../../base/errors.ts";
import type { Value } from "../../base/value.ts";
import { parseJson } from "../read/json-value.ts";
import type { RowWriter } from "./row-writer.ts";

/** Give `writer` the text that holds a JSON object or array as that value. */
export function withJsonColumns(writer: RowWriter): RowWriter {
  return { write: (row) => writer.write(row.map(parsedIfJson)), end: () => writer.end() };
}

export function parsedIfJson(value: Value): Value {
  if (typeof value !== "string" || !/^\s*[[{]/.test(value)) return value;
  try {
    return parseJson(value.trim());
  } catch (error) {
    if (error instanceof InputError) return value;
    throw error;
  }
}
