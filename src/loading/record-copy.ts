// The fast way for records: in blocks, which a second thread writes.
import { placed } from "../base/placed.ts";
import type { DataRecord } from "../base/value.ts";
import { BLOCK_TEXT_BYTES, type CellBlock } from "../sqlite/cell-block.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Lane } from "../tables/insert/lane.ts";
import { type RowWriter, SAMPLED_ROWS } from "../tables/insert/row-writer.ts";
import { BlockWriter } from "./block-writer.ts";

/** Records that are put into blocks, one after another. */
export class RecordRun implements Disposable {
  /** Where the next row goes in `block`: its first cell, and its text. */
  cell = 0;
  textEnd = 0;
  readonly #blocks: BlockWriter;
  #lines: (number | undefined)[] = [];

  /** @param before the number of records before the first of these */
  constructor(
    connection: Connection,
    writer: RowWriter,
    readonly lane: Lane,
    readonly name: string,
    public before: number,
  ) {
    this.#blocks = new BlockWriter(connection, writer, lane.statement);
  }

  get block(): CellBlock {
    return this.#blocks.block;
  }

  /** Returns false, having added nothing, for a record that does not fit the lane or the block. */
  add({ keys, values }: DataRecord, line: number | undefined): boolean {
    const { lane, block, cell } = this;
    const places = lane.placesOf(keys);
    if (!places) return false;
    const width = lane.statement.columns.length;
    if (places.length < width) { for (let i = 0; i < width; i++) block.setNull(cell + i); }
    let end = this.textEnd;
    try {
      for (let i = 0; i < places.length; i++) {
        const value = lane.parameter(places[i], values[i]);
        if (value === undefined || (end = block.setValue(cell + places[i], value, end)) < 0) {
          return false;
        }
      }
    } catch (error) {
      throw placed(error, placeOf(this.name, line, this.before + this.#lines.length));
    }
    this.added(end, line);
    return true;
  }

  /** Call when a row's cells have been set. */
  added(textEnd: number, line: number | undefined): void {
    this.cell += this.lane.statement.columns.length;
    this.textEnd = textEnd;
    const isFull = this.#lines.push(line) === this.#blocks.capacity;
    if (isFull || textEnd > BLOCK_TEXT_BYTES * 0.75) this.#send();
  }

  finish(): void {
    if (this.#lines.length > 0) this.#send();
    this.#blocks.finish();
  }

  [Symbol.dispose](): void {
    this.#blocks[Symbol.dispose]();
  }

  #send(): void {
    const [lines, before] = [this.#lines, this.before];
    [this.#lines, this.cell, this.textEnd] = [[], 0, 0];
    this.before += lines.length;
    this.#blocks.send(lines.length, (row) => placeOf(this.name, lines[row], before + row));
  }
}

function placeOf(name: string, line: number | undefined, before: number): string {
  return `${name}: ${line === undefined ? `row ${before + 1}` : `line ${line}`}`;
}

/**
 * Gives records to a RowWriter, and once it has seen many, writes those that are like them in
 * blocks. A record that is not sends it back to the RowWriter for a while.
 */
export class RecordCopier implements Disposable {
  run: RecordRun | undefined;
  readonly #connection: Connection;
  readonly #writer: RowWriter;
  readonly #name: string;
  #given = 0;
  #runsFrom = SAMPLED_ROWS;

  constructor(connection: Connection, writer: RowWriter, name: string) {
    this.#connection = connection;
    this.#writer = writer;
    this.#name = name;
  }

  write(record: DataRecord, line?: number): void {
    if (this.run?.add(record, line)) return;
    this.finish();
    this.#writer.write(record, line);
    if (++this.#given !== this.#runsFrom) return;
    this.#runsFrom += SAMPLED_ROWS;
    const lane = this.#writer.lane();
    this.run = lane && new RecordRun(this.#connection, this.#writer, lane, this.#name, this.#given);
  }

  /** Write what is in blocks. The RowWriter has then still to be finished. */
  finish(): void {
    if (!this.run) return;
    using run = this.run;
    this.run = undefined;
    run.finish();
    this.#given = run.before;
    this.#runsFrom = run.before + SAMPLED_ROWS;
  }

  [Symbol.dispose](): void {
    this.run?.[Symbol.dispose]();
  }
}
