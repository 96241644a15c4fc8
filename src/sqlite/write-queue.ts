import { AsciiText } from "./ascii-text.ts";
import { BlockThread } from "./block-thread.ts";
import { BLOCK_CELLS, CellBlock, type Param } from "./cell-block.ts";
import { type Connection, NATIVE } from "./connection.ts";
import type { Statement } from "./statement.ts";

const RING_SIZE = 4;
/** A second thread takes about as long to start as this many statements take to run. */
const WRITES_BEFORE_THREAD = 20_000;
const MOST_STATEMENTS = 200;

/**
 * Runs writes whose results nobody needs, in order; when there are many, on a second thread. Any
 * use of the connection first waits for them, and throws the error of one that failed.
 */
export class WriteQueue implements Disposable {
  readonly #ring: CellBlock[] = [];
  readonly #statements = new Map<string, { statement: Statement; address: number }>();
  #thread: BlockThread | undefined;
  #isThreaded = false;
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
    const { address } = this.#statements.get(sql) ?? this.#prepare(sql);
    if (this.#put(address, params)) return true;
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

  #prepare(sql: string): { address: number } {
    // Preparing waits for the thread, so no block refers to the older statements any more.
    const statement = this.connection.prepare(sql);
    if (this.#statements.size === MOST_STATEMENTS) this.#finalizeStatements();
    const prepared = { statement, address: Number(statement.address) };
    this.#statements.set(sql, prepared);
    return prepared;
  }

  /** Let the other thread start on the writes so far, though their block is not full. */
  submit(): void {
    if (this.#cells === 0) return;
    this.#thread!.submit(this.#cells);
    this.#submitted++;
    this.#cells = this.#textEnd = 0;
    if (++this.#underWay === RING_SIZE) this.#collect();
  }

  /** Wait for all writes, and throw the error of one that failed. */
  finish(): void {
    this.submit();
    while (this.#underWay > 0) this.#collect();
  }

  #collect(): void {
    this.#underWay--;
    const { error } = this.#thread!.collect();
    if (error) throw error;
  }

  #finalizeStatements(): void {
    for (const { statement } of this.#statements.values()) statement.finalize();
    this.#statements.clear();
  }
}
