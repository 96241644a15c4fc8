const SLOTS = 32;
const SLOT_BYTES = 1 << 18;
/** The places in the control array; each slot's length follows them. */
const [FILLED, FREED, LENGTHS] = [0, 1, 2];
/** A bit in a count of slots: that side has finished. */
const CLOSED = 1 << 30;

/** A queue of bytes in memory that one writing and one reading thread share. */
export class Ring {
  readonly #control: Int32Array;
  /** The slot that this side is at, counted from the start. */
  #slot = 0;
  #length = 0;

  constructor(
    readonly memory: SharedArrayBuffer = new SharedArrayBuffer((SLOTS + 1) * SLOT_BYTES),
  ) {
    this.#control = new Int32Array(memory, SLOTS * SLOT_BYTES, LENGTHS + SLOTS);
  }

  /** Add a chunk of at most a slot, waiting for room. Returns false once the reader has closed. */
  write(chunk: Uint8Array): boolean {
    if (this.#length + chunk.length > SLOT_BYTES) this.#handOver();
    let freed: number;
    while ((freed = Atomics.load(this.#control, FREED)) === this.#slot - SLOTS) {
      Atomics.wait(this.#control, FREED, freed);
    }
    if (freed & CLOSED) return false;
    this.#bytes(SLOT_BYTES).set(chunk, this.#length);
    this.#length += chunk.length;
    return true;
  }

  closeWriting(): void {
    if (this.#length > 0) this.#handOver();
    this.abandon();
  }

  /** End the queue on behalf of a writer that cannot. */
  abandon(): void {
    this.#add(FILLED, CLOSED);
  }

  /** The next slot, good until the next call; empty at the end. */
  async read(): Promise<Uint8Array> {
    if (this.#length > 0) this.#advance(FREED);
    let filled: number;
    while ((filled = Atomics.load(this.#control, FILLED)) === this.#slot) {
      // Blocking wakes sooner than waitAsync. The pauses let us hear of a writer that has died.
      if (Atomics.wait(this.#control, FILLED, filled, 100) === "timed-out") {
        await new Promise((resolve) => setTimeout(resolve));
      }
    }
    const isEnd = filled === (this.#slot | CLOSED);
    this.#length = isEnd ? 0 : this.#control[LENGTHS + this.#slot % SLOTS];
    return this.#bytes(this.#length);
  }

  closeReading(): void {
    this.#add(FREED, CLOSED);
  }

  #handOver(): void {
    this.#control[LENGTHS + this.#slot % SLOTS] = this.#length;
    this.#advance(FILLED);
  }

  #advance(place: number): void {
    this.#slot++;
    this.#length = 0;
    // A writer that waits for room is woken for many slots at once, since each waking is costly.
    if (place === FILLED || this.#slot % (SLOTS / 4) === 0) this.#add(place, 1);
    else Atomics.add(this.#control, place, 1);
  }

  #add(place: number, amount: number): void {
    Atomics.add(this.#control, place, amount);
    Atomics.notify(this.#control, place);
  }

  #bytes(length: number): Uint8Array {
    return new Uint8Array(this.memory, this.#slot % SLOTS * SLOT_BYTES, length);
  }
}
