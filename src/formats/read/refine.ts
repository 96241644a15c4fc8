// What the options `pairs`, `flatten` and `types` do to each record, whatever the format.
import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { sameKeys } from "../../base/plain.ts";
import { type DataRecord, float, integer, type Value, WholeFloat } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import { withDecimalDot, withoutNumberStyle } from "../text-numbers.ts";
import { sharedKeys, uniqueNames } from "./names.ts";
import { PairSpreader } from "./pairs.ts";
import type { BufferReader, ColumnType, ReadOptions } from "./reader.ts";

const encoder = new TextEncoder();
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function refined(reader: BufferReader, options: ReadOptions): BufferReader {
  const { pairs, flatten, types, note } = options;
  if (options.stopAfter !== undefined) reader = limited(reader, options.stopAfter);
  if (!pairs?.length && !flatten && !types?.length) return reader;
  const spreader = pairs?.length ? new PairSpreader(pairs) : undefined;
  const reshape = flatten ? flattener() : undefined;
  const convert = types?.length ? converter(types, reader, options) : undefined;
  let count = 0;
  return mapped(reader, (record) => {
    count++;
    if (spreader) record = spreader.spread(record);
    if (reshape) record = reshape(record);
    convert?.(record);
    return record;
  }, () => {
    for (const path of count > 0 && spreader?.unseen || []) {
      note?.(`no record has name/value pairs in "${path}"`);
    }
    count = 0;
  });
}

/** It has no spans, as records that are passed over would not be counted. */
function limited(reader: BufferReader, left: number): BufferReader {
  const next = (): DataRecord | null => left-- > 0 ? reader.next() : null;
  return Object.assign(mapped(reader, (record) => record), { next, spans: undefined });
}

/** A reader whose records are changed one by one, so that its spans still hold. */
export function mapped(
  reader: BufferReader,
  change: (record: DataRecord) => DataRecord,
  atEnd?: () => void,
): BufferReader {
  return {
    next(): DataRecord | null {
      const record = reader.next();
      if (record === null) atEnd?.();
      return record && change(record);
    },
    get line(): number | undefined {
      return reader.line;
    },
    get foundPath(): string | undefined {
      return reader.foundPath;
    },
    columns: reader.columns,
    spans: reader.spans,
  };
}

/** Turns `{"a": {"b": 1}}` into `{"a_b": 1}`. A name that is taken gets a number. */
export function flattener(): (record: DataRecord) => DataRecord {
  let lastNames: string[] = [];
  let keys: readonly string[] = [];
  return (record) => {
    if (!record.values.some((value) => value instanceof Map)) return record;
    const names: string[] = [];
    const values: Value[] = [];
    const add = (name: string, value: Value): void => {
      if (value instanceof Map) return value.forEach((item, key) => add(`${name}_${key}`, item));
      names.push(name);
      values.push(value);
    };
    record.keys.forEach((key, i) => add(key, record.values[i]));
    if (!sameKeys(names, lastNames)) [keys, lastNames] = [sharedKeys(uniqueNames(names)), names];
    return { keys, values };
  };
}

function converter(
  types: NonNullable<ReadOptions["types"]>,
  reader: BufferReader,
  { decimal }: ReadOptions,
): (record: DataRecord) => void {
  const byName = new Map(types.map(([column, type]) => [column.toLowerCase(), type]));
  // A CSV header loses the space around its names.
  for (const [column, type] of [...byName]) byName.getOrInsert(column.trim(), type);
  let lastKeys: readonly string[] | undefined;
  let plan: (ColumnType | undefined)[] = [];
  return ({ keys, values }) => {
    if (keys !== lastKeys) {
      [plan, lastKeys] = [keys.map((key) => byName.get(key.toLowerCase())), keys];
    }
    plan.forEach((type, i) => {
      if (type === undefined) return;
      const cell = values[i];
      const isNumber = typeof cell === "string" && (type === "integer" || type === "float");
      const convert = (text: string): Value | undefined => {
        const plain = decimal === "," ? withDecimalDot(text) : text;
        return plain === undefined ? undefined : convertValue(plain, type);
      };
      let value = isNumber ? convert(cell) : convertValue(cell, type);
      if (isNumber && value === undefined) value = convert(withoutNumberStyle(cell, decimal));
      if (value !== undefined) return void (values[i] = value);
      throw new InputError(
        `${reader.line === undefined ? "" : `line ${reader.line}: `}${
          excerpt(jsonText(values[i]))
        } ` +
          `in the column "${keys[i]}" is not ${type === "integer" ? "an integer" : "a number"}`,
      );
    });
  };
}

/** A value as the given type, or undefined if it does not fit. Blank text is a null number. */
export function convertValue(value: Value, type: ColumnType): Value | undefined {
  if (value === null || value instanceof Uint8Array && type === "blob") return value;
  if (type === "text" || type === "blob") {
    const text = typeof value === "string" ? value : jsonText(value);
    return type === "text" ? text : encoder.encode(text);
  }
  if (typeof value === "string") return parseNumber(value.trim(), type);
  if (typeof value === "object" && !(value instanceof WholeFloat)) return undefined;
  if (type === "float") return float(Number(value));
  if (typeof value === "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) + 0 : undefined;
}

function parseNumber(text: string, type: "integer" | "float"): Value | undefined {
  if (text === "") return null;
  if (type === "float") {
    return DECIMAL.test(text) && Number.isFinite(Number(text)) ? float(Number(text)) : undefined;
  }
  const digits = /^([+-]?\d+)(\.0*)?$/.exec(text)?.[1];
  const value = digits === undefined ? undefined : integer(BigInt(digits));
  return typeof value === "string" ? undefined : value;
}
