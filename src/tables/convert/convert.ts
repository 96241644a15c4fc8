// Rewriting a column's values with a function.
import { InputError, messageOf, type Note, StrataError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { fromPlain, sameKeys } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { count, excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { largerCache } from "../../sqlite/page-cache.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { Row } from "../../sqlite/statement.ts";
import { WriteQueue } from "../../sqlite/write-queue.ts";
import { addColumn } from "../create/add-column.ts";
import type { TypeName } from "../column-types.ts";
import {
  type BatchConverter,
  convertBatch,
  type Converter,
  inBatches,
  storable,
} from "./converter.ts";
import {
  batchOf,
  countRows,
  hasTriggers,
  keyAt,
  readRows,
  type RowFilter,
  rowsSql,
} from "./rows.ts";
import { RowUpdate } from "./write.ts";
import { AlterError } from "../errors.ts";
import { nameList, type Names } from "../create/foreign-key-spec.ts";
import { columnNames, findName, requireColumns, requireTable, tableTraits } from "../introspect.ts";
import { transform } from "../transform/transform.ts";
import { kindOf, typeFor } from "../insert/value-kinds.ts";

/** Which rows to convert, and where the results go. */
export interface ConvertOptions extends RowFilter {
  /** Store the results in this column, which is added if it is missing. */
  output?: string;
  /** The type of an `output` column that is added. Default: text. */
  outputType?: TypeName;
  /** The function returns an object or null, and each key is a column to fill or add. */
  multi?: boolean;
  /** Drop the original column afterwards. Needs `output` or `multi`. */
  drop?: boolean;
  /** Hears of values that became null because the function returned nothing for them. */
  note?: Note;
  progress?: (done: number, total: number) => void;
}

interface BatchOptions extends ConvertOptions {
  /** The function never uses the connection, so another thread may write while it runs. */
  isolated?: boolean;
}

/** Most of these are blocks of rows, and take together about as long as a thread takes to start. */
const WRITES_BEFORE_THREAD = 500;
/** Holds the pages that were read ahead until they are written, and syncs the journal less often. */
const CACHE_KILOBYTES = 24_000;

/** Convert every value of some columns, in one transaction. */
export function convert<T = SqlValue>(
  connection: Connection,
  table: string,
  columns: Names,
  converter: Converter<T>,
  options: ConvertOptions = {},
): void {
  const names = [...new Set(nameList(columns))];
  convertInBatches(connection, table, names, inBatches([converter as Converter]), options);
}

/** As {@link convert}, with a function that takes many values at once. */
export function convertInBatches(
  connection: Connection,
  table: string,
  names: readonly string[],
  converter: BatchConverter,
  options: BatchOptions = {},
): void {
  const { output, multi, drop } = options;
  checkConvertOptions(names.length, options);
  using _cache = largerCache(connection, CACHE_KILOBYTES);
  connection.transaction(() => {
    table = requireTable(connection, table);
    const columns = requireColumns(connection, table, [...names]);
    if (drop) refuseIfLeftOut(connection, table, columns[0], options);
    const run = multi ? convertToColumns : convertValues;
    const written = run(connection, table, columns, converter, options);
    if (!drop) return;
    if (findName(columns[0], written) !== undefined) {
      throw new AlterError(`"${columns[0]}" holds the results, so it cannot be dropped.`);
    }
    if (output === undefined && written.length === 0) {
      throw new AlterError(`The code returned no columns, so "${columns[0]}" is not dropped.`);
    }
    transform(connection, table, { drop: columns });
  });
}

function refuseIfLeftOut(
  connection: Connection,
  table: string,
  column: string,
  filter: RowFilter,
): void {
  if (!filter.where) return;
  const values = `count(${quoteName(column)})`;
  const leftOut = connection.value<number>(rowsSql(table, values, {}))! -
    connection.value<number>(rowsSql(table, values, filter), filter.whereArgs)!;
  if (leftOut === 0) return;
  throw new AlterError(
    `--drop would lose ${count(leftOut, "value")} of "${column}" that --where leaves out. ` +
      "Convert without --drop, then drop the column with transform.",
  );
}

export function checkConvertOptions(
  columns: number,
  { output, multi, drop }: ConvertOptions,
): void {
  const movesValues = output !== undefined || multi;
  if (columns === 0) throw new StrataError("Name at least one column to convert.");
  if (output !== undefined && multi) throw new StrataError("Use --output or --multi, not both.");
  if (movesValues && columns > 1) {
    throw new StrataError(
      `Cannot use ${multi ? "--multi" : "--output"} with more than one column.`,
    );
  }
  if (drop && !movesValues) {
    throw new StrataError("--drop can only be used with --output or --multi");
  }
}

/** The first ten values with what they would become, and the number of rows to convert. */
export function previewConvert(
  connection: Connection,
  table: string,
  column: string,
  converter: BatchConverter,
  filter: RowFilter & { note?: Note } = {},
): { samples: [before: SqlValue, after: SqlValue][]; rows: number } {
  const [name] = requireColumns(connection, table, [column]);
  const sql = `SELECT * FROM (${rowsSql(table, quoteName(name), filter)}) LIMIT 10`;
  using statement = connection.prepare(sql);
  statement.exact = true;
  const values = Array.from(statement.arrays(filter.whereArgs), ([value]) => value);
  const failures = new Set<string>();
  const samples = values.map((value): [SqlValue, SqlValue] => {
    try {
      return [value, convertBatch(converter, [name], [value], storable)[0] ?? null];
    } catch (error) {
      // Code is often tried before nulls have been thought of, and the other values tell more.
      if (value !== null && value !== "") throw error;
      failures.add(messageOf(error).split("\n")[0]);
      return [value, value];
    }
  });
  for (const failure of failures) filter.note?.(`the real run would stop. ${failure}`);
  return { samples, rows: countRows(connection, table, filter) };
}

/** Returns the columns that it wrote. */
function convertValues(
  connection: Connection,
  table: string,
  columns: string[],
  converter: BatchConverter,
  options: BatchOptions,
): string[] {
  const { output, outputType: type } = options;
  if (output !== undefined) addColumn(connection, table, output, { type, ignore: true });
  const targets = output === undefined ? columns : requireColumns(connection, table, [output]);
  using queue = new WriteQueue(connection, options.isolated ? WRITES_BEFORE_THREAD : Infinity);
  const update = new RowUpdate(queue, table, targets);
  const maySkip = output === undefined && !hasTriggers(connection, table);
  const advance = progressCounter(connection, table, options);
  let [answered, unanswered] = [0, 0];
  const width = columns.length;
  for (
    const batch of readRows(connection, table, columns, targets, options, () => queue.finish())
  ) {
    const { values, keys } = batch;
    const results = convertBatch(converter, columns, values, storable);
    for (let i = 0; i < results.length; i++) {
      if (values[i] !== null) results[i] === undefined ? unanswered++ : answered++;
      results[i] ??= null;
    }
    const hasChanged = (row: number): boolean => {
      for (let i = row * width; i < (row + 1) * width; i++) {
        // Bytes may have been changed in place.
        if (results[i] !== values[i] || values[i] instanceof Uint8Array) return true;
      }
      return false;
    };
    update.run({ values: results as SqlValue[], keys }, maySkip ? hasChanged : undefined);
    queue.submit();
    advance(values.length / width);
  }
  if (unanswered > 0 && answered === 0) {
    throw new InputError(
      "The code returned nothing for any value: it may lack a `return`. To clear values, return null.",
    );
  }
  if (unanswered > 0) {
    options.note?.(
      `the code returned nothing for ${count(unanswered, "value")}, so null is stored`,
    );
  }
  return targets;
}

/** Every result is held in memory first, because a new column's type depends on all of its values. */
function convertToColumns(
  connection: Connection,
  table: string,
  columns: string[],
  converter: BatchConverter,
  options: ConvertOptions,
): string[] {
  const kinds = new Map<string, number>();
  const runs: { keys: string[]; values: SqlValue[]; rowKeys: SqlValue[][] }[] = [];
  const collect = (result: unknown, rowKey: SqlValue[]): void => {
    if (result === null || result === undefined) return;
    const object = result instanceof Map ? Object.fromEntries(result) : result as Row;
    if (![Object.prototype, null].includes(Object.getPrototypeOf(object))) {
      const shown = excerpt(jsonText(fromPlain(result)));
      throw new InputError(`with --multi the code must return an object, but it returned ${shown}`);
    }
    const keys = Object.keys(object);
    if (keys.length === 0) return;
    const values = keys.map((key) => storable(object[key]) ?? null);
    keys.forEach((key, i) => kinds.set(key, (kinds.get(key) ?? 0) | kindOf(values[i])));
    if (runs.length === 0 || !sameKeys(runs.at(-1)!.keys, keys)) {
      runs.push({ keys, values: [], rowKeys: [] });
    }
    runs.at(-1)!.values.push(...values);
    runs.at(-1)!.rowKeys.push(rowKey);
  };
  const advance = progressCounter(connection, table, options);
  for (const batch of readRows(connection, table, columns, [], options)) {
    let at = 0;
    convertBatch(converter, columns, batch.values, (result) => collect(result, keyAt(batch, at++)));
    advance(batch.values.length);
  }
  addResultColumns(connection, table, kinds);
  using queue = new WriteQueue(connection, Infinity);
  const updates = new Map<string, RowUpdate>();
  for (const { keys, values, rowKeys } of runs) {
    const shape = keys.join("\0");
    if (!updates.has(shape)) {
      updates.set(shape, new RowUpdate(queue, table, keys));
    }
    updates.get(shape)!.run(batchOf(values, rowKeys));
  }
  return [...kinds.keys()];
}

function progressCounter(
  connection: Connection,
  table: string,
  options: ConvertOptions,
): (rows: number) => void {
  const total = options.progress ? countRows(connection, table, options) : 0;
  let done = 0;
  return (rows) => options.progress?.(done += rows, total);
}

function addResultColumns(connection: Connection, table: string, kinds: Map<string, number>): void {
  const { strict } = tableTraits(connection, table)!;
  const keys = [...kinds.keys()];
  for (const key of keys) {
    if (findName(key, columnNames(connection, table)) !== undefined) continue;
    // Keys that differ only in letter case are one column.
    const all = keys.filter((other) => findName(other, [key]) !== undefined)
      .reduce((bits, other) => bits | kinds.get(other)!, 0);
    addColumn(connection, table, key, { type: typeFor(all, strict) });
  }
}
