import type { Value } from "../../base/value.ts";
import { Input } from "./input.ts";
import { JsonParser, unexpected } from "./json-parser.ts";

const encoder = new TextEncoder();

/** Parse JSON exactly: `1.0` stays a float, and integers keep 64 bits. Throws an InputError. */
export function parseJson(text: string): Value {
  const input = new Input(encoder.encode(text));
  const value = new JsonParser(input).value();
  if (input.skipSpace() >= 0) throw unexpected(input, "nothing more");
  return value;
}
