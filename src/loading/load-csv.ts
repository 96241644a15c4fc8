// Loads a CSV file with the column types that the whole of it calls for.
//
// Text that has been stored as a number cannot be had back (`1.50`, `1e3`), so a CSV column is never
// widened in place. The first rows suggest the types, and every later cell is checked as it is
// written. If one disagrees, the work is undone and the file is read again.
import type { DataRecord } from "../base/value.ts";
import { openFeed, type RecordFeed, type Visit } from "../formats/record-feed.ts";
import type { Rereadable } from "../formats/rereadable.ts";
import { THOUSANDS } from "../formats/text-numbers.ts";
import type { Connection } from "../sqlite/connection.ts";
import { ConstraintError } from "../sqlite/error.ts";
import { quoteName } from "../sqlite/quote.ts";
import { entriesOf, extractPairs, hashColumn } from "../tables/create/create-table.ts";
import { numberReader, withNumberStyles } from "./csv-cells.ts";
import { copyCsv, surveyCsv } from "./csv-copy.ts";
import { originOf, withTidiedNames } from "./csv-names.ts";
import { nameList } from "../tables/create/foreign-key-spec.ts";
import type { InsertResult } from "../tables/insert/options.ts";
import { columnsOf, findName, findObject } from "../tables/introspect.ts";
import type { LoadOptions, QueryLoadOptions } from "./options.ts";
import { RowWriter } from "../tables/insert/row-writer.ts";
import type { TextReader } from "../tables/insert/shape.ts";
import { TextTypes } from "./text-types.ts";
import { transform } from "../tables/transform/transform.ts";
import type { InferredType } from "../tables/insert/value-kinds.ts";

export interface CsvJob {
  readonly connection: Connection;
  readonly table: string;
  readonly input: Rereadable;
  readonly options: QueryLoadOptions;
}

type Sample = (readonly [record: DataRecord, line: number | undefined])[];

const SAMPLED_ROWS = 1000;
const SAMPLED_BYTES = 8_000_000;

/** A cell does not fit the type that the first rows suggested. */
class WrongGuess extends Error {}

export async function loadCsv(job: CsvJob, feed: RecordFeed): Promise<InsertResult> {
  job = { ...job, options: withTidiedNames(job.options, feed.file!.csv!) };
  const { connection, table, input, options } = job;
  const detects = options.detectTypes !== false && !findObject(connection, table);
  // Users' code must run only once, and a batch that is committed cannot be undone.
  const hasOneChance = options.convert || input.isPipe && options.batchSize !== undefined;
  if (!detects || hasOneChance) input.stopRecording();
  if (!detects) return write(job, feed);
  const types = new TextTypes(feed.file!.csv!.decimal, options.note);
  const result = hasOneChance ? writeThenRetype(job, feed, types) : await guess(job, feed, types);
  types.report((column) => isDeclared(column, options), options.decimal);
  return result;
}

async function guess(job: CsvJob, feed: RecordFeed, types: TextTypes): Promise<InsertResult> {
  const { input, options } = job;
  const sample = takeSample(feed, types);
  const guessed = detectedTypes(types, options);
  const holds = (): boolean => {
    const latest = types.types();
    return guessed.every(([name, type]) => latest.get(name) === type);
  };
  const onNewKind = (): void => {
    if (!holds()) throw new WrongGuess();
  };
  if (options.batchSize === undefined) {
    try {
      return write(job, feed, { columns: guessed, sample, types, onNewKind });
    } catch (error) {
      if (!(error instanceof WrongGuess || error instanceof ConstraintError)) throw error;
      surveyCsv(feed, types, options);
      // An empty cell breaks NOT NULL only if its column does stay numeric.
      if (error instanceof ConstraintError && holds()) throw error;
    }
  } else surveyCsv(feed, types, options);
  using again = await openFeed(input, options);
  input.stopRecording();
  return write(job, again, { columns: detectedTypes(types, options), types });
}

function takeSample(feed: RecordFeed, types: TextTypes): Sample {
  const sample: Sample = [];
  for (let i = 0; i === sample.length && i < SAMPLED_ROWS; i++) {
    if (i > 0 && feed.file!.bytesRead > SAMPLED_BYTES) break;
    feed.each((record, line) => sample.push([record, line]), 1);
  }
  for (const [record] of sample) types.observe(record);
  return sample;
}

interface Detection {
  columns?: (readonly [string, InferredType])[];
  /** Records that were read already. */
  sample?: Sample;
  types?: TextTypes;
  onNewKind?(): void;
}

function write(job: CsvJob, feed: RecordFeed, detection: Detection = {}): InsertResult {
  const { connection, table, options } = job;
  const { decimal } = feed.file!.csv!;
  const { sample = [], types = new TextTypes(decimal), onNewKind } = detection;
  const detected = new Set(detection.columns?.map(([name]) => name));
  // `types.report()` speaks for the detected columns, once their types are sure.
  const readText = withDeclared(numberReader(decimal, options.note, detected), options);
  const settings = withColumns(options, feed, detection.columns);
  const origin = {
    ...originOf(connection, table, feed.file!.csv!, options),
    name: feed.name,
    readText,
  };
  using writer = new RowWriter(connection, table, settings, origin);
  let hasRows = false;
  const writeRecord: Visit = (record, line) => {
    if (onNewKind && types.observe(record)) onNewKind();
    writer.write(record, line);
    hasRows = true;
  };
  for (const [record, line] of sample) writeRecord(record, line);
  // The copy needs a first record, from which the writer learns the columns.
  feed.each(writeRecord, needsRecords(options) ? Infinity : 1);
  if (hasRows && !needsRecords(options)) {
    copyCsv(connection, feed, writer, {
      ...options,
      readText,
      types,
      detected,
      onNewKind,
      // There, one column shows what a dot means in another.
      isNeeded: decimal === "either" ? undefined : options.isNeeded,
    });
  }
  return writer.finish();
}

function withDeclared(read: TextReader, { columns, decimal }: LoadOptions): TextReader {
  return withNumberStyles(read, entriesOf(columns).map(([name]) => name), decimal);
}

/** Whether something has to be done to each row, which rules out copying cells in blocks. */
function needsRecords(options: LoadOptions): boolean {
  return Boolean(options.convert || options.types?.length || options.batchSize) ||
    options.decimal === "," ||
    hashColumn(options) !== undefined || extractPairs(options.extracts).length > 0;
}

/** The options, with the detected types beneath those that the user declared. */
function withColumns(
  options: LoadOptions,
  feed: RecordFeed,
  detected?: Detection["columns"],
): LoadOptions {
  const inHeader = (name: string): boolean => findName(name, feed.file!.csv!.columns) !== undefined;
  const converted = options.types?.filter(([name]) => inHeader(name)) ?? [];
  // sqlite-utils spells out the NOT NULL that STRICT implies for a key whose type it detected.
  const keys = options.strict && detected ? nameList(options.pk).filter(inHeader) : [];
  return {
    ...options,
    columns: [...detected ?? [], ...converted, ...entriesOf(options.columns)],
    notNull: [...options.notNull ?? [], ...keys],
  };
}

/** Keep every cell as text until the last has been seen. */
function writeThenRetype(
  { connection, table, options }: CsvJob,
  feed: RecordFeed,
  types: TextTypes,
): InsertResult {
  using whole = options.batchSize === undefined ? connection.begin() : undefined;
  const readText = withDeclared(numberReader(feed.file!.csv!.decimal), options);
  const settings = { ...withColumns(options, feed, []), analyze: false };
  using writer = new RowWriter(connection, table, settings, { name: feed.name, readText });
  feed.each((record, line) => {
    types.observe(record);
    writer.write(record, line);
  });
  const result = writer.finish();
  const stored = columnsOf(connection, table);
  const texts = stored.filter(({ type }) => type === "TEXT").map(({ name }) => name);
  const numeric = detectedTypes(types, options)
    .filter(([name, type]) => texts.includes(name) && (type === "integer" || type === "float"));
  connection.transaction(() => {
    for (const name of types.decimalCommaColumns().filter((name) => !isDeclared(name, options))) {
      const column = quoteName(name);
      const bare = [...THOUSANDS].reduce(
        (sql, mark) => `replace(${sql}, char(${mark.charCodeAt(0)}), '')`,
        column,
      );
      connection.run(`UPDATE ${quoteName(table)} SET ${column} = replace(${bare}, ',', '.')`);
    }
    if (numeric.length > 0) transform(connection, table, { types: numeric, exactFloats: true });
    if (options.analyze && stored.length > 0) connection.run(`ANALYZE ${quoteName(table)}`);
  });
  whole?.commit();
  return result;
}

function detectedTypes(types: TextTypes, options: LoadOptions): [string, InferredType][] {
  return [...types.types()].filter(([name]) => !isDeclared(name, options));
}

function isDeclared(column: string, { types = [], columns, extracts }: LoadOptions): boolean {
  const names = [...types, ...entriesOf(columns), ...extractPairs(extracts)].map(([name]) => name);
  return findName(column, names) !== undefined;
}
