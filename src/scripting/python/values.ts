// Values on their way to and from Python, as JSON that keeps integers, floats and bytes apart.
import { jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { Input } from "../../formats/read/input.ts";
import { JsonParser } from "../../formats/read/json-parser.ts";

const encoder = new TextEncoder();

export function encodeValues(values: Value[], bytesKey: string): Uint8Array {
  const encode = (value: Value): string => {
    if (value instanceof Uint8Array) return `{"${bytesKey}":"${value.toBase64()}"}`;
    if (Array.isArray(value)) {
      return value.every(isPlain) ? JSON.stringify(value) : `[${value.map(encode).join()}]`;
    }
    if (!(value instanceof Map)) return jsonText(value);
    let members = "";
    for (const [key, item] of value) members += `,${jsonText(key)}:${encode(item)}`;
    return `{${members.slice(1)}}`;
  };
  return encoder.encode(encode(values));
}

function isPlain(value: Value): boolean {
  return typeof value === "string" || value === null || Number.isSafeInteger(value);
}

/** @param bytesKey is left out if the payload is known to hold no bytes */
export function decodeValues(payload: Uint8Array, bytesKey?: string): Value[] {
  const values = new JsonParser(new Input(payload)).value();
  return (bytesKey === undefined ? values : withBytes(values, bytesKey)) as Value[];
}

function withBytes(value: Value, bytesKey: string): Value {
  if (Array.isArray(value)) return value.map((item) => withBytes(item, bytesKey));
  if (!(value instanceof Map)) return value;
  if (value.has(bytesKey)) return Uint8Array.fromBase64(value.get(bytesKey) as string);
  return new Map(Array.from(value, ([key, item]) => [key, withBytes(item, bytesKey)]));
}
