// Formats that plugins add. They get a file's bytes unpacked, but not decoded.
import { toRecord } from "../../base/plain.ts";
import type { DataRecord } from "../../base/value.ts";
import type { Input } from "./input.ts";
import type { CustomFormatName, ReadOptions, RecordReader } from "./reader.ts";

export interface CustomFormat {
  /** In lower case, with no dot. */
  extensions: readonly string[];
  read(bytes: Uint8Array): Iterable<object>;
}

export const customFormats: Map<CustomFormatName, CustomFormat> = new Map();

export function customFormatOf(extension: string): CustomFormatName | undefined {
  return [...customFormats].find(([, { extensions }]) => extensions.includes(extension))?.[0];
}

export function isCustom(format: ReadOptions["format"]): format is CustomFormatName {
  return customFormats.has(format as CustomFormatName);
}

export function readCustom(format: CustomFormatName, input: Input): RecordReader {
  while (!input.ended) input.refill();
  // A copy, because the caller's bytes must stay as they are.
  const objects = customFormats.get(format)!.read(input.bytes.slice())[Symbol.iterator]();
  let last: DataRecord | undefined;
  return {
    line: undefined,
    next(): DataRecord | null {
      const { done, value } = objects.next();
      return done ? null : last = toRecord(value, last?.keys);
    },
  };
}
