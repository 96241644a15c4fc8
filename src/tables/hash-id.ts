import { InputError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import type { DataRecord, Value } from "../base/value.ts";
import { findName } from "./introspect.ts";

/**
 * Makes a function that puts a first column before each record: the SHA-1 of its values, or of
 * those in `hashed`. The hashes are those of sqlite-utils, so rows that it wrote are recognised.
 */
export function hashIdAdder(
  column: string,
  hashed: readonly string[] = [],
): (record: DataRecord) => DataRecord {
  // An import of node:crypto would slow the start of every command that writes.
  const { hash } = process.getBuiltinModule("node:crypto");
  let source: readonly string[] | undefined;
  let keys: string[];
  let places: (readonly [name: string, index: number])[];
  return (record) => {
    if (record.keys !== source) {
      places = hashedPlaces(record.keys, column, hashed);
      source = record.keys;
      keys = [column, ...source];
    }
    const content = new Map(places.map(([name, i]) => [name, hashable(record.values[i])]));
    const text = jsonText(content, { compact: true, sortKeys: true, ascii: true });
    return { keys, values: [hash("sha1", text), ...record.values] };
  };
}

function hashedPlaces(
  keys: readonly string[],
  column: string,
  hashed: readonly string[],
): (readonly [string, number])[] {
  if (findName(column, keys) !== undefined) {
    throw new InputError(`The row has its own "${column}". Give the hash id another name.`);
  }
  if (hashed.length === 0) return keys.map((key, i) => [key, i]);
  return hashed.map((name) => {
    const key = findName(name, keys);
    if (key === undefined) throw new InputError(`The row has no "${name}" to hash.`);
    return [name, keys.indexOf(key)];
  });
}

function hashable(value: Value): Value {
  return value instanceof Uint8Array ? pythonBytesLiteral(value) : value;
}

const ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

function pythonBytesLiteral(bytes: Uint8Array): string {
  const quote = bytes.includes(0x27) && !bytes.includes(0x22) ? '"' : "'";
  const characters = Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    if (character === quote) return `\\${quote}`;
    const isPrintable = byte >= 0x20 && byte < 0x7f;
    return ESCAPES[character] ??
      (isPrintable ? character : `\\x${byte.toString(16).padStart(2, "0")}`);
  });
  return `b${quote}${characters.join("")}${quote}`;
}
