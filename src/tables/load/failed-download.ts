// A failed download never empties, replaces or joins a table that exists.
import { InputError } from "../../base/errors.ts";
import { excerpt } from "../../base/wording.ts";
import { openBuffer } from "../../formats/read/buffer.ts";
import { FAILURE_BYTES, failureIn } from "../../formats/read/failure.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { columnsOf, findName, findObject } from "../introspect.ts";

/** An input that is about to go into a table. */
export interface Arrival {
  name: string;
  /** Its first FAILURE_BYTES, as UTF-8. */
  opening: Uint8Array;
  /** How it is read. Absent if the table's columns do not come from it, as with `--lines`. */
  reading?: ReadOptions;
  /** The table's rows would go. */
  replaces?: boolean;
}

/** Three words in a row, or the end of a sentence. */
const PROSE = /\p{L}[,:]? \p{L}+,? \p{L}|\p{L}{4}[.!?…]+\s*$|\d{3}: /mu;
const MOST_PROSE_LINES = 8;

/** Throws, unless the table is new or the input may well be its data. */
export async function refuseFailedDownload(
  connection: Connection,
  table: string,
  arrival: Arrival,
): Promise<void> {
  if (!findObject(connection, table)) return;
  const reason = await reasonToRefuse(arrival, columnsOf(connection, table).map((c) => c.name));
  if (reason === undefined) return;
  throw new InputError(`${arrival.name}: ${reason}\nThe table "${table}" is left as it was.`);
}

async function reasonToRefuse(arrival: Arrival, stored: string[]): Promise<string | undefined> {
  const { opening, reading, replaces } = arrival;
  const failure = failureIn(opening, { pagesAreData: true });
  const text = new TextDecoder().decode(opening).trim();
  // A log may well gain a line that reports an error, or no line.
  if (!reading || text === "") return replaces ? failure : undefined;
  if (opening.length >= FAILURE_BYTES) return failure;
  const { names, rows } = await shapeOf(opening, reading);
  const shared = reading.noHeaders ? 0 : names.filter((name) => findName(name, stored)).length;
  // A table of errors takes errors.
  if (shared === names.length && shared * 2 > stored.length) return undefined;
  if (failure || shared > 0 || names.length === 0) return failure;
  const lines = text.split(/[\r\n]+/);
  const isProse = lines.length <= MOST_PROSE_LINES && PROSE.test(text) &&
    !lines.some((line) => /[,;|\t]\S/.test(line));
  const isSuspect = reading.noHeaders
    ? isProse && names.length < stored.length
    : text[0] === "{"
    ? replaces && rows === 1 && !reading.path && reading.format === "json"
    : rows === 0 || isProse && text[0] !== "[" && (replaces || reading.format !== "yaml");
  if (!isSuspect) return undefined;
  return `it looks like a failed download, and has none of the table's columns: ${
    excerpt(lines[0])
  }\nIf it is data, drop the table first.`;
}

async function shapeOf(
  bytes: Uint8Array,
  reading: ReadOptions,
): Promise<{ names: string[]; rows: number }> {
  const names = new Set<string>();
  let rows = 0;
  try {
    const reader = await openBuffer(bytes, { ...reading, encoding: "utf-8", note: undefined });
    for (const name of reader.columns ?? []) names.add(name);
    for (let record; (record = reader.next()) !== null; rows++) {
      for (const name of record.keys) names.add(name);
    }
  } catch (error) {
    // Loading it will say what is wrong, with the file's name.
    if (!(error instanceof InputError)) throw error;
  }
  return { names: [...names], rows };
}
