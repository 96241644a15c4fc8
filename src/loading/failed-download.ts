// A failed download never empties, replaces or joins a table that exists.
import { InputError } from "../base/errors.ts";
import { excerpt } from "../base/wording.ts";
import { openBuffer } from "../formats/read/buffer.ts";
import { FAILURE_BYTES, failureIn } from "../formats/read/failure.ts";
import type { ReadOptions } from "../formats/read/reader.ts";
import type { Connection } from "../sqlite/connection.ts";
import { columnsOf, findName, findObject } from "../tables/introspect.ts";

/** An input that is about to go into a table. */
export interface Arrival {
  name: string;
  /** Its first FAILURE_BYTES, as UTF-8. */
  opening: Uint8Array;
  /** How it is read. Absent if it is not read as records, as with `--lines`. */
  reading?: ReadOptions;
  /** Code changes its records, so their columns need not be the table's. */
  isConverted?: boolean;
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
  const own = stored.filter((name) => name[0] !== "_");
  if (shared > 0 && shared === names.length && shared * 2 > own.length) return undefined;
  if (failure || shared > 0 || !isSuspect(text, names.length, rows, stored, arrival)) {
    return failure;
  }
  return `it looks like a failed download, and has none of the table's columns: ${
    excerpt(/.*/.exec(text)![0])
  }\nIf it is data, drop the table first.`;
}

/** Of a short input that shares no column with the table. */
function isSuspect(
  text: string,
  width: number,
  rows: number,
  stored: string[],
  { reading: { format, path, noHeaders } = {}, replaces = false, isConverted }: Arrival,
): boolean {
  // `[]`, and an empty list at a path, say that there are no rows. `{}` and a comment do not.
  if (width === 0) return replaces && !path && (text === "{}" || !/^\s*[^#\s]/m.test(text));
  if (isConverted) return rows === 0 && width === 1;
  if (format === "html") return width === 1 && rows === 1;
  const lines = text.split(/[\r\n]+/);
  const isProse = lines.length <= MOST_PROSE_LINES && PROSE.test(text) &&
    !lines.some((line) => /[,;|\t]\S/.test(line));
  if (noHeaders) return isProse && width < stored.length;
  if (text[0] === "{") return replaces && rows === 1 && !path && format === "json";
  return rows === 0 || isProse && text[0] !== "[" && (replaces || format !== "yaml");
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
