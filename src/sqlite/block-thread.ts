import { type BlockJob, Signal, Slot } from "./block-protocol.ts";
import type { CellBlock } from "./cell-block.ts";
import { type Connection, NATIVE } from "./connection.ts";
import { libraryAddress } from "./library.ts";
import type { Statement } from "./statement.ts";

/** How far the thread came with a block. */
export interface BlockOutcome {
  cellsDone: number;
  changes: number;
  /** What the statement after those cells threw. */
  error?: Error;
}

/**
 * Runs statements over a ring of blocks on a second thread, while this one fills the next block.
 *
 * SQLite is opened without locks of its own, so only one thread may be inside it: any use of the
 * connection first waits until the blocks are done. After an error the thread runs nothing more.
 */
export class BlockThread implements Disposable {
  readonly #connection: Connection;
  readonly #worker: Worker;
  readonly #signals: Int32Array;
  readonly #ringSize: number;
  #submitted = 0;
  #collected = 0;

  /** JavaScript that SQL may call, such as a function in a trigger, can only run on this thread. */
  static suits(connection: Connection): boolean {
    return navigator.hardwareConcurrency > 1 &&
      !connection[NATIVE].callbacks.some((callback) => callback instanceof Deno.UnsafeCallback);
  }

  /**
   * @param statements each is run, in this order, for as long as a block has the cells for it.
   * Without them, a block holds a statement's address, its parameters, the next address and so on.
   */
  constructor(connection: Connection, ring: readonly CellBlock[], statements?: Statement[]) {
    const native = connection[NATIVE];
    this.#connection = connection;
    this.#ringSize = ring.length;
    this.#signals = new Int32Array(
      new SharedArrayBuffer(4 * (Signal.slots + ring.length * Slot.size)),
    );
    this.#worker = new Worker(new URL("./block-worker.ts", import.meta.url), { type: "module" });
    // A worker that cannot start is never ready, and the caller does without it.
    this.#worker.onerror = (event): void => event.preventDefault();
    const job: BlockJob = {
      signals: this.#signals,
      blocks: ring.map((block) => block.memory),
      library: libraryAddress(),
      connection: Deno.UnsafePointer.value(native.handle),
      statements: statements?.map((statement) => statement.address),
    };
    this.#worker.postMessage(job);
    native.settle = (): void => this.#waitFor(this.#submitted);
  }

  get isReady(): boolean {
    return Atomics.load(this.#signals, Signal.ready) === 1;
  }

  get isIdle(): boolean {
    return Atomics.load(this.#signals, Signal.finished) === this.#submitted;
  }

  /** Hand over the next block of the ring, starting with the first. */
  submit(cells: number): void {
    this.#slot(this.#submitted).fill(0)[Slot.cells] = cells;
    Atomics.store(this.#signals, Signal.submitted, ++this.#submitted);
    Atomics.notify(this.#signals, Signal.submitted);
  }

  /** Wait for the oldest block that has not been collected. It may then be filled again. */
  collect(): BlockOutcome {
    const slot = this.#slot(this.#collected);
    this.#waitFor(++this.#collected);
    const error = slot[Slot.failed] ? this.#connection[NATIVE].lastError() : undefined;
    return { cellsDone: slot[Slot.cellsDone], changes: slot[Slot.changes], error };
  }

  [Symbol.dispose](): void {
    this.#waitFor(this.#submitted);
    this.#connection[NATIVE].settle = undefined;
    Atomics.store(this.#signals, Signal.submitted, -1);
    Atomics.notify(this.#signals, Signal.submitted);
    this.#worker.terminate();
  }

  #slot(block: number): Int32Array {
    const start = Signal.slots + block % this.#ringSize * Slot.size;
    return this.#signals.subarray(start, start + Slot.size);
  }

  #waitFor(blocks: number): void {
    for (let finished; (finished = Atomics.load(this.#signals, Signal.finished)) < blocks;) {
      Atomics.wait(this.#signals, Signal.finished, finished);
    }
  }
}
