// Users' code between a file's records and whatever takes them.
import { placed } from "../base/placed.ts";
import type { DataRecord } from "../base/value.ts";

export type Visit = (record: DataRecord, line?: number) => void;

/** Gives the records that take a record's place. */
export type ConvertRecord = (record: DataRecord) => Iterable<DataRecord>;

/** The same for code that is quicker with many records at once. */
export interface RecordConverter {
  batchSize: number;
  /** For each record in turn, those that take its place. */
  convert(records: DataRecord[]): Iterable<Iterable<DataRecord>>;
}

type Each = (visit: Visit, limit?: number) => void | Promise<void>;

/** A batch ends early once its texts and blobs are this long. */
const BATCH_CHARACTERS = 1 << 20;

/** `each`, with converted records. Those of a `live` input wait for no others. */
export function converting(
  each: Each,
  name: string,
  given: ConvertRecord | RecordConverter,
  live = false,
): Each {
  const converter: RecordConverter = typeof given === "function"
    ? {
      batchSize: 1,
      *convert([record]) {
        yield given(record);
      },
    }
    : given;
  const batchSize = live ? 1 : converter.batchSize;
  return (visit, limit) => {
    let [records, lines, size]: [DataRecord[], (number | undefined)[], number] = [[], [], 0];
    const flush = (): void => {
      const [batch, places] = [records, lines];
      [records, lines, size] = [[], [], 0];
      if (batch.length > 0) deliver(converter.convert(batch), places, visit, name);
    };
    const collect: Visit = (record, line) => {
      records.push(record);
      lines.push(line);
      if (records.length >= batchSize || (size += sizeOf(record)) > BATCH_CHARACTERS) flush();
    };
    // The records before a bad one count, as they would one at a time.
    try {
      const reading = each(collect, limit);
      if (reading) return reading.finally(flush);
    } finally {
      flush();
    }
  };
}

function deliver(
  results: Iterable<Iterable<DataRecord>>,
  lines: (number | undefined)[],
  visit: Visit,
  name: string,
): void {
  let [i, isVisiting] = [0, false];
  try {
    for (const records of results) {
      for (const record of records) {
        isVisiting = true;
        visit(record, lines[i]);
        isVisiting = false;
      }
      i++;
    }
  } catch (error) {
    throw isVisiting ? error : placed(error, lines[i] ? `${name}: line ${lines[i]}` : name);
  }
}

function sizeOf({ values }: DataRecord): number {
  let size = 0;
  for (const value of values) {
    if (typeof value === "string" || value instanceof Uint8Array) size += value.length;
  }
  return size;
}
