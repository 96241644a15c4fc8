import { type BlockOutcome, BlockThread } from "../sqlite/block-thread.ts";
import { BLOCK_CELLS, CellBlock } from "../sqlite/cell-block.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Statement } from "../sqlite/statement.ts";
import type { InsertStatement } from "../tables/insert/statement.ts";
import type { RowWriter } from "../tables/insert/row-writer.ts";

/** A block that is full of rows. */
interface Filled {
  readonly block: CellBlock;
  readonly rows: number;
  place(row: number): string;
}

const RING_SIZE = 4;
/** A second thread takes about as long to start as this many blocks take to write. */
const BLOCKS_BEFORE_THREAD = 12;
const LARGE_FILE = 16_000_000;

/** Writes blocks of rows through a RowWriter; when there are many, on a second thread. */
export class BlockWriter implements Disposable {
  /** The block to fill. */
  block: CellBlock = new CellBlock();
  /** The rows that fit in a block. */
  readonly capacity: number;
  readonly #connection: Connection;
  readonly #writer: RowWriter;
  readonly #insert: InsertStatement;
  readonly #statements = new Map<string, Statement>();
  readonly #ring = [this.block];
  readonly #underWay: Filled[] = [];
  #thread: BlockThread | undefined;
  #blocks = 0;

  /** @param fileSize if it shows that a thread will be needed, that starts at once */
  constructor(connection: Connection, writer: RowWriter, insert: InsertStatement, fileSize = 0) {
    this.#connection = connection;
    this.#writer = writer;
    this.#insert = insert;
    const { columns, groupSize } = insert;
    this.capacity = Math.floor(BLOCK_CELLS / columns.length / groupSize) * groupSize;
    if (fileSize > LARGE_FILE) this.#startThread();
  }

  /** Write the first `rows` of `block`. An error in them may only be thrown by a later call. */
  send(rows: number, place: (row: number) => string): void {
    const filled = { block: this.block, rows, place };
    if (++this.#blocks === BLOCKS_BEFORE_THREAD) this.#startThread();
    if (!this.#thread?.isReady || !this.#insert.plainSql) {
      this.finish();
      return this.#write(filled);
    }
    this.#writer.flush();
    this.#thread.submit(rows * this.#insert.columns.length);
    this.#underWay.push(filled);
    this.block = this.#ring[(this.#ring.indexOf(this.block) + 1) % RING_SIZE];
    if (this.#underWay.length === RING_SIZE) this.#collect();
  }

  /** Wait until every block has been written. */
  finish(): void {
    while (this.#underWay.length > 0) this.#collect();
  }

  [Symbol.dispose](): void {
    this.#thread?.[Symbol.dispose]();
    for (const statement of this.#statements.values()) statement.finalize();
  }

  #startThread(): void {
    const sql = this.#insert.plainSql;
    if (this.#thread || !sql || !BlockThread.suits(this.#connection)) return;
    while (this.#ring.length < RING_SIZE) this.#ring.push(new CellBlock());
    const statements = sql.map((text) => this.#prepared(text));
    this.#thread = new BlockThread(this.#connection, this.#ring, statements);
  }

  #collect(): void {
    this.#write(this.#underWay.shift()!, this.#thread!.collect());
  }

  /** Account for what the thread did, and write the rest here. */
  #write({ block, rows, place }: Filled, outcome?: BlockOutcome): void {
    const width = this.#insert.columns.length;
    let error = outcome?.error;
    this.#writer.writeBatch(this.#insert, {
      length: rows,
      done: outcome && { rows: outcome.cellsDone / width, written: outcome.changes },
      place,
      values: (row) => Array.from({ length: width }, (_, i) => block.value(row * width + i)),
      run: (sql, first) => {
        const thrown = error;
        error = undefined;
        if (thrown) throw thrown;
        block.run(this.#prepared(sql), first * width);
        return this.#connection.changes;
      },
    });
  }

  #prepared(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#connection.prepare(sql));
    return statement;
  }
}
