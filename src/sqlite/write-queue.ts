import { AsciiText } from "./ascii-text.ts";
import { BlockThread } from "./block-thread.ts";
import { BLOCK_CELLS, CellBlock, type Param } from "./cell-block.ts";
import { type Connection, NATIVE } from "./connection.ts";
import type { Statement } from "./statement.ts";

const RING_SIZE = 6;
/** A second thread takes about as long to start as this many statements take to run. */
const WRITES_BEFORE_THREAD = 6000;
const MOST_STATEMENTS = 200;
/** An idle thread gets a block at this size, so that a read has little to wait for. */
const FEWEST_CELLS = 8192;

/**
 * Runs writes whose results nobody needs, in order; when there are many, on a second thread. Any
 * use of the connection first waits for them, and throws the error of one that failed.
 */
export class WriteQueue implements Disposable {
  readonly #ring: CellBlock[] = [];
  /** The address of each SQL text's statement. */
  readonly #statements = new Map<string, number>();
  readonly #byAddress = new Map<number, Statement>();
  #thread: BlockThread | undefined;
  #isThreaded = false;
  /** The error may have ended the transaction, so nothing more is run. */
  #hasFailed = false;
  #writes = 0;
  #submitted = 0;
  #underWay = 0;
  /** How much of the current block is in use. */
  #cells = 0;
  #textEnd = 0;

  constructor(
    readonly connection: Connection,
    readonly writesBeforeThread = WRITES_BEFORE_THREAD,
  ) {}

  /** From now on, a read has to wait for the other thread. */
  get isThreaded(): boolean {
    return this.#isThreaded;
  }

  run(sql: string, params: readonly Param[]): void {
    if (!this.#isThreaded) this.#considerThread();
    else if (this.#enqueue(sql, params)) return;
    this.connection.run(
      sql,
      params.map((value) => value instanceof AsciiText ? `${value}` : value),
    );
  }

  /** Writes that have not been waited for are dropped, as their transaction is about to be. */
  [Symbol.dispose](): void {
    this.#thread?.[Symbol.dispose]();
    this.#finalizeStatements();
  }

  #considerThread(): void {
    const { connection } = this;
    if (
      ++this.#writes === this.writesBeforeThread && BlockThread.suits(connection) &&
      !connection.tracer
    ) {
      while (this.#ring.length < RING_SIZE) this.#ring.push(new CellBlock());
      this.#thread = new BlockThread(connection, this.#ring);
      connection[NATIVE].settle = (): void => this.finish();
    }
    this.#isThreaded = this.#thread?.isReady ?? false;
  }

  /** Returns false for values that no block can hold. */
  #enqueue(sql: string, params: readonly Param[]): boolean {
    const address = this.#statements.get(sql) ?? this.#prepare(sql);
    const isDue = this.#cells >= FEWEST_CELLS && this.#thread!.isIdle;
    if (!isDue && this.#put(address, params)) return true;
    this.submit();
    return this.#put(address, params);
  }

  #put(address: number, params: readonly Param[]): boolean {
    if (this.#cells + 1 + params.length > BLOCK_CELLS) return false;
    const block = this.#ring[this.#submitted % RING_SIZE];
    const textEnd = block.setValues(this.#cells + 1, params, this.#textEnd);
    if (textEnd === -1) return false;
    block.setNumber(this.#cells, address);
    this.#cells += 1 + params.length;
    this.#textEnd = textEnd;
    return true;
  }

  #prepare(sql: string): number {
    // Preparing waits for the thread, so no block refers to the older statements any more.
    const statement = this.connection.prepare(sql);
    if (this.#statements.size === MOST_STATEMENTS) this.#finalizeStatements();
    const address = Number(statement.address);
    this.#statements.set(sql, address);
    this.#byAddress.set(address, statement);
    return address;
  }

  /** Let the other thread start on the writes so far, though their block is not full. */
  submit(): void {
    if (this.#hasFailed) this.#cells = this.#textEnd = 0;
    if (this.#cells === 0) return;
    this.#thread!.submit(this.#cells);
    this.#submitted++;
    this.#cells = this.#textEnd = 0;
    if (++this.#underWay === RING_SIZE) this.#collect();
  }

  /** Wait for all writes, and throw the error of one that failed. */
  finish(): void {
    while (this.#underWay > 0) this.#collect();
    // Waking the thread for the rest would take longer than most rests do.
    const cells = this.#cells;
    this.#cells = this.#textEnd = 0;
    if (cells === 0 || this.#hasFailed) return;
    this.#hasFailed = true;
    this.#ring[this.#submitted % RING_SIZE].runEach(cells, (at) => this.#byAddress.get(at)!);
    this.#hasFailed = false;
  }

  #collect(): void {
    this.#underWay--;
    const { error } = this.#thread!.collect();
    if (!error) return;
    this.#hasFailed = true;
    throw error;
  }

  #finalizeStatements(): void {
    for (const statement of this.#byAddress.values()) statement.finalize();
    this.#byAddress.clear();
    this.#statements.clear();
  }
}
