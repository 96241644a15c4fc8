import { placed } from "../../base/placed.ts";
import type { DataRecord, SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { ConstraintError } from "../../sqlite/error.ts";
import { LongTransaction } from "../../sqlite/long-transaction.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { Transaction } from "../../sqlite/transaction.ts";
import { hashColumn } from "../create/create-table.ts";
import { nameList } from "../create/foreign-key-spec.ts";
import { findName } from "../introspect.ts";
import { BlankKeys } from "./blank-keys.ts";
import { hashIdAdder } from "./hash-id.ts";
import { HeldRows } from "./held-rows.ts";
import { Lane } from "./lane.ts";
import {
  checkInsertOptions,
  type InsertOptions,
  type InsertResult,
  type WrittenRow,
} from "./options.ts";
import { Shapes, type TextReader } from "./shape.ts";
import type { Spellings } from "./spellings.ts";
import type { InsertStatement, RowBatch } from "./statement.ts";
import { ExtraColumnError, InsertTarget } from "./target.ts";
import { describeUnusedKey } from "./unused-key.ts";
import { findWrittenRow } from "./written-row.ts";

/** Where the records come from. */
export interface RowOrigin {
  /** Errors begin with it. */
  name?: string;
  /** For records whose values are all text, as a CSV file's are. */
  readText?: TextReader;
  /** How the file spells the records' keys. */
  header?: Spellings;
  /** A last key that is left out, so that it does not need a column. */
  omitted?: string;
}

/** A new table's types come from this many rows, so that it rarely has to be widened later. */
export const SAMPLED_ROWS = 5000;
/** After that, rows are held so briefly that they cost the garbage collector little. */
const HELD_ROWS = 200;
const HELD_BYTES = 8_000_000;

/**
 * Writes records to a table, which it creates if need be. Nothing is kept unless `finish()` is
 * reached, except for the whole batches of a `batchSize`.
 *
 * ```ts
 * using writer = new RowWriter(connection, "dogs", { pk: "id" });
 * writer.write({ keys: ["id", "name"], values: [1, "Cleo"] });
 * writer.finish();
 * ```
 */
export class RowWriter implements Disposable {
  readonly #connection: Connection;
  readonly #table: string;
  readonly #options: InsertOptions;
  readonly #origin: RowOrigin;
  readonly #addHash: ((record: DataRecord) => DataRecord) | undefined;
  #transaction: Transaction | undefined;
  #opened: { target: InsertTarget; shapes: Shapes; rowsBefore: number } | undefined;
  #blankKeys: BlankKeys | undefined;
  #held = new HeldRows();
  #room = SAMPLED_ROWS;
  #given = 0;
  #written = 0;
  #loneRow: WrittenRow = {};

  constructor(
    connection: Connection,
    table: string,
    options: InsertOptions = {},
    origin: RowOrigin = {},
  ) {
    checkInsertOptions(options);
    this.#connection = connection;
    this.#table = table;
    this.#origin = origin;
    this.#options = options;
    const hashId = hashColumn(options);
    if (hashId !== undefined) this.#addHash = hashIdAdder(hashId, options.hashIdColumns);
  }

  /** Take the write lock now. Otherwise it is taken when there are rows to write. */
  begin(): void {
    const connection = this.#connection;
    this.#transaction ??= this.#given > 1 ? new LongTransaction(connection) : connection.begin();
  }

  /** @param line where the record came from, for errors; otherwise they give the row's number */
  write(record: DataRecord, line?: number): void {
    const number = ++this.#given;
    if (this.#origin.omitted !== undefined && record.keys.at(-1) === this.#origin.omitted) {
      record = { keys: record.keys.slice(0, -1), values: record.values.slice(0, -1) };
    }
    try {
      if (this.#addHash) record = this.#addHash(record);
    } catch (error) {
      throw placed(error, this.#place(line, number));
    }
    const held = this.#held;
    held.add(record, line);
    const { batchSize } = this.#options;
    if (batchSize !== undefined && number % batchSize === 0) {
      this.flush();
      this.#commit();
    } else if (held.length >= this.#room || held.bytes >= HELD_BYTES) {
      this.flush();
    }
  }

  /**
   * For rows that are never made into records: the statement that `writeBatch` takes for these
   * keys. A record with the same keys must have been written, so that the table has the columns.
   */
  statementFor(keys: readonly string[]): InsertStatement {
    this.flush();
    const { shapes } = this.#open();
    return shapes.statementFor(shapes.of(keys).columns);
  }

  /** For records like those so far, unless each needs something done to it or has no key. */
  lane(): Lane | undefined {
    const { batchSize, upsert = false } = this.#options;
    if (this.#addHash || batchSize !== undefined) return undefined;
    this.flush();
    const { target, shapes } = this.#open();
    const columns = [...target.usedColumns];
    const statement = shapes.statementFor(columns);
    const keys = this.#blankKeys!.placesIn(columns);
    const isPlain = columns.length > 0 && !keys.includes(-1) && !this.#blankKeys!.hasBlanks &&
      columns.every(({ placeholder, lookupTable }) => placeholder === "?" && !lookupTable);
    if (!isPlain) return undefined;
    return new Lane(statement, [...keys, ...this.keyPlaces(statement)], shapes, upsert);
  }

  /** The places among a statement's columns where an empty cell must go through `write`. */
  keyPlaces({ columns }: InsertStatement): number[] {
    const { target } = this.#open();
    const required = columns.flatMap(({ name }, i) =>
      this.#options.upsert && findName(name, target.pk) !== undefined ? i : []
    );
    return [...required, ...this.#blankKeys!.placesIn(columns).slice(0, 1)].filter((i) => i >= 0);
  }

  /** Write rows as they are: with no hash, lookup or widening, and outside any `batchSize`. */
  writeBatch(statement: InsertStatement, batch: RowBatch): void {
    this.flush();
    this.#given += batch.length;
    if (!this.#blankKeys!.placesIn(statement.columns).includes(-1)) this.#blankKeys!.addKeyedRows();
    this.#send(statement, batch);
  }

  /** Write what is left, and commit. No rows make no table. */
  finish(): InsertResult {
    this.flush();
    const { target, rowsBefore } = this.#open();
    const { upsert, analyze } = this.#options;
    if (analyze && target.traits) this.#connection.run(`ANALYZE ${quoteName(this.#table)}`);
    const written = upsert ? this.#given : this.#written;
    // One row may replace several, through different unique columns.
    const inserted = this.#countsRows(target)
      ? Math.max(0, Math.min(this.#countRows() - rowsBefore, written))
      : written;
    this.#commit();
    const { note, pk } = this.#options;
    const unused = note && nameList(pk).length > 0 ? describeUnusedKey(target) : undefined;
    const aboutKeys = unused ?? this.#blankKeys?.describe();
    if (aboutKeys !== undefined) note?.(aboutKeys);
    const counts = { inserted, replaced: written - inserted, ignored: this.#given - written };
    return this.#given === 1 ? { ...counts, ...this.#loneRow } : counts;
  }

  [Symbol.dispose](): void {
    this.#transaction?.rollback();
  }

  /** The schema is read under the write lock, so that no other process can change it meanwhile. */
  #open(): { target: InsertTarget; shapes: Shapes; rowsBefore: number } {
    this.begin();
    if (this.#opened) return this.#opened;
    const target = new InsertTarget(
      this.#connection,
      this.#table,
      this.#options,
      this.#origin.header,
    );
    if (this.#options.truncate && target.traits) {
      this.#connection.run(`DELETE FROM ${quoteName(this.#table)}`);
    }
    const rowsBefore = this.#countsRows(target) ? this.#countRows() : 0;
    const shapes = new Shapes(this.#connection, target, this.#options, this.#origin.readText);
    return this.#opened = { target, shapes, rowsBefore };
  }

  #commit(): void {
    this.#transaction?.commit();
    this.#transaction = undefined;
  }

  /** Write the records that are being held back. */
  flush(): void {
    const held = this.#held;
    if (held.length === 0) return;
    [this.#held, this.#room] = [new HeldRows(), HELD_ROWS];
    const { target, shapes } = this.#open();
    const before = this.#given - held.length;
    const place = (row: number): string => this.#place(held.lines[row], before + row + 1);
    const rowShapes = held.keys.map((keys, row) => {
      try {
        return shapes.observe(keys, held.values[row]);
      } catch (error) {
        if (!(error instanceof ExtraColumnError)) throw placed(error, place(row));
        // Scripts look for the start of this message.
        if (before + row > 0) error.message += `\nIt is first at ${place(row)}.`;
        throw error;
      }
    });
    target.fit();
    const blankKeys = this.#blankKeys ??= new BlankKeys(
      this.#connection,
      this.#table,
      this.#options,
    );
    const placesOf = (row: number): number[] =>
      rowShapes[row].keyPlaces ??= blankKeys.placesIn(rowShapes[row].columns);
    const isText = this.#origin.readText !== undefined;
    const getsNumber = (row: number): boolean =>
      blankKeys.getsNumber(placesOf(row), held.values[row], isText);
    const plans = rowShapes.map((shape) => shapes.planFor(shape));
    for (let first = 0, end = 0; first < held.length; first = end) {
      const { statement } = plans[first];
      const isNumbered = getsNumber(first);
      while (
        end < held.length && plans[end].statement === statement && getsNumber(end) === isNumbered
      ) {
        if (!isNumbered) blankKeys.check(placesOf(end), held.values[end], end, place);
        end++;
      }
      const width = statement.columns.length;
      const parametersOf = (row: number, count: number): SqlValue[] => {
        const parameters = new Array<SqlValue>(count * width);
        for (let i = 0, at = first + row; i < count; i++, at++) {
          try {
            shapes.setParameters(plans[at], held.values[at], parameters, i * width);
          } catch (error) {
            throw placed(error, place(at));
          }
        }
        return parameters;
      };
      const send = (): void =>
        this.#send(statement, {
          length: end - first,
          run: (sql, row, count) => this.#connection.run(sql, parametersOf(row, count)),
          values: (row) => parametersOf(row, 1),
          place: (row) => place(first + row),
        });
      if (isNumbered) blankKeys.numbering(end - first, place(first), send);
      else send();
    }
  }

  #send(statement: InsertStatement, batch: RowBatch): void {
    if (this.#origin.readText && !this.#options.upsert) this.#blankKeys?.refuseNumberedText();
    try {
      this.#written += statement.write(batch);
    } catch (error) {
      const isTaken = error instanceof ConstraintError && error.message.includes("UNIQUE");
      const cause = isTaken && this.#blankKeys?.describe();
      if (cause) error.message += `\nThe cause may be ${cause}.`;
      throw error;
    }
    if (this.#given > 1) return;
    const isNew = this.#written === 1 && !this.#options.upsert;
    const row = { columns: statement.columns, values: batch.values(0), isNew };
    const { target } = this.#open();
    this.#loneRow = findWrittenRow(this.#connection, target, row, this.#options.returning);
  }

  #place(line: number | undefined, number: number): string {
    const row = line !== undefined ? `line ${line}` : this.#given > 1 ? `row ${number}` : undefined;
    return [this.#origin.name, row].filter(Boolean).join(": ");
  }

  #countsRows(target: InsertTarget): boolean {
    const { countReplaced, replace, upsert } = this.#options;
    return Boolean(countReplaced && (replace || upsert) && target.traits);
  }

  #countRows(): number {
    return this.#connection.value<number>(`SELECT count(*) FROM ${quoteName(this.#table)}`)!;
  }
}
