import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { toRecord } from "../../base/plain.ts";
import { sha1 } from "../../base/sha1.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { findName } from "../introspect.ts";

type Places = (readonly [name: string, index: number])[];

/**
 * Makes a function that puts a first column before each record: the SHA-1 of its values, or of
 * those in `hashed`. The hashes are those of sqlite-utils, so rows that it wrote are recognised.
 */
export function hashIdAdder(
  column: string,
  hashed: readonly string[] = [],
): (record: DataRecord) => DataRecord {
  let source: readonly string[] | undefined;
  let keys: string[];
  let places: Places;
  return (record) => {
    if (record.keys !== source) {
      if (findName(column, record.keys) !== undefined) {
        throw new InputError(`the row has its own "${column}". Give the hash id another name.`);
      }
      places = hashedPlaces(record.keys, hashed);
      source = record.keys;
      keys = [column, ...source];
    }
    return { keys, values: [hashOf(record.values, places), ...record.values] };
  };
}

/**
 * The id that `hashId` gives a row: a hash of its values, or of those of some `columns`.
 *
 * ```ts
 * hashRecord({ a: 1 }); // => "9f89c740ceb46d7418c924a78ac57941d5e96520"
 * ```
 */
export function hashRecord(row: object, columns: readonly string[] = []): string {
  const { keys, values } = toRecord(row);
  return hashOf(values, hashedPlaces(keys, columns));
}

function hashOf(values: readonly Value[], places: Places): string {
  const content = new Map(places.map(([name, i]) => [name, hashable(values[i])]));
  return sha1(jsonText(content, { compact: true, sortKeys: true, ascii: true }));
}

function hashedPlaces(
  keys: readonly string[],
  hashed: readonly string[],
): Places {
  if (hashed.length === 0) return keys.map((key, i) => [key, i]);
  return hashed.map((name) => {
    const key = findName(name, keys);
    if (key === undefined) throw new InputError(`the row has no "${name}" to hash.`);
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
