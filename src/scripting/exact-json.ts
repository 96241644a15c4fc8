// `json` in users' JavaScript: JSON under Python's names, with numbers kept as they are written.
import { jsonText } from "../base/json-text.ts";
import type { Value } from "../base/value.ts";
import { parseJson } from "../formats/read/json-value.ts";
import type { ExactObjects } from "./exact-objects.ts";

/** The parser makes text of an integer past 64 bits, so such a one goes through it marked. */
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?[1-9]\d{18,}(?![\d.eE])/g;
const MARK = `${crypto.randomUUID()}:`;

export function exactJson(objects: ExactObjects): object {
  return {
    loads: (text: string | null): unknown =>
      text === null ? null : objects.toPlain(parseWithLongIntegers(text)),
    dumps: (value: unknown): string => jsonText(objects.fromPlain(value), { ascii: true }),
  };
}

/** Integers of any length are bigints. */
export function parseWithLongIntegers(text: string): Value {
  if (!/\d{19}/.test(text)) return parseJson(text);
  const mark = (found: string): string => found[0] === '"' ? found : `"${MARK}${found}"`;
  return unmarked(parseJson(`${text}`.replace(STRING_OR_LONG_INTEGER, mark)));
}

function unmarked(value: Value): Value {
  if (Array.isArray(value)) return value.map(unmarked);
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, item]) => [key, unmarked(item)]));
  }
  const isMarked = typeof value === "string" && value.startsWith(MARK);
  return isMarked ? BigInt(value.slice(MARK.length)) : value;
}
