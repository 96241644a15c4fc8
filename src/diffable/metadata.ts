// The JSON files of a dumped folder.
import { InputError, messageOf } from "../base/errors.ts";
import { unicodeEscape } from "../base/json-text.ts";

export const Suffix = {
  rows: ".ndjson",
  table: ".metadata.json",
  // sqlite-diffable would fail to load these two, so they have names that it does not look for.
  view: ".view.json",
  shadow: ".shadow.json",
} as const;

/** Holds `user_version` and `application_id`, if the database sets them. */
export const PRAGMAS_FILE = "strata-pragmas.json";

/** A table or view. sqlite-diffable writes the first three keys, and ignores the others. */
export interface Metadata {
  name: string;
  /** The columns of each row, which leave out generated ones. */
  columns: string[];
  schema: string;
  indexes?: string[];
  triggers?: string[];
  /** The AUTOINCREMENT counter, where it is not the highest id. */
  sequence?: string;
  /** The rows' hidden rowids, where they do not count up from 1: `1..4,7,9..12`. */
  rowids?: string;
  /** An FTS5 table's options, such as `rank`. */
  settings?: Record<string, string | number>;
}

const isText = (value: unknown): boolean => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const matches = (pattern: RegExp) => (value: unknown): boolean =>
  isText(value) && (value as string).split(",").every((part) => pattern.test(part));

const CHECKS: Record<keyof Metadata, (value: unknown) => boolean> = {
  name: isText,
  columns: isTexts,
  schema: isText,
  indexes: (value = []) => isTexts(value),
  triggers: (value = []) => isTexts(value),
  sequence: (value = "0") => isText(value) && /^-?\d+$/.test(value as string),
  rowids: (value = "1") => matches(/^-?\d+(\.\.-?\d+)?$/)(value),
  settings: (value = {}) => typeof value === "object" && value !== null,
};

export function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text.replace(/^\ufeff/, "")) };
  } catch (cause) {
    throw new InputError(`it is not JSON: ${messageOf(cause)}`, { cause });
  }
}

export function parseMetadata(text: string): Metadata {
  const metadata = parseObject(text);
  for (const [key, isValid] of Object.entries(CHECKS)) {
    if (!isValid(metadata[key])) throw new InputError(`its "${key}" is missing or not valid`);
  }
  return metadata as unknown as Metadata;
}

/** Laid out as sqlite-diffable does it, so that a change of tool changes no line. */
export function metadataText(metadata: object): string {
  return JSON.stringify(metadata, null, 4).replace(/[\x7f-\uffff]/g, unicodeEscape);
}

/** The value of `rowids`; undefined if they count up from 1. */
export function rowidRuns(rowids: Iterable<number | bigint>): string | undefined {
  const runs: [first: bigint, last: bigint][] = [];
  for (const value of rowids) {
    const [rowid, run] = [BigInt(value), runs.at(-1)];
    if (run?.[1] === rowid - 1n) run[1] = rowid;
    else runs.push([rowid, rowid]);
  }
  if (runs.length === 0 || runs.length === 1 && runs[0][0] === 1n) return undefined;
  return runs.map(([first, last]) => first === last ? first : `${first}..${last}`).join(",");
}

/** The reverse of {@link rowidRuns}. */
export function* rowidsOf(runs: string): Generator<bigint, undefined> {
  for (const run of runs.split(",")) {
    const [first, last = first] = run.split("..").map(BigInt);
    for (let rowid = first; rowid <= last; rowid++) yield rowid;
  }
}
