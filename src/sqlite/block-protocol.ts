// What block-thread.ts and block-worker.ts say to each other.

/** The places in their shared Int32Array. */
export const Signal = {
  /** The worker sets it to 1 once it can take blocks. */
  ready: 0,
  /** The number of blocks handed over so far, or -1 to make the worker leave. */
  submitted: 1,
  /** The number of blocks that the worker has dealt with. */
  finished: 2,
  /** Then, for each block of the ring, one {@link Slot}. */
  slots: 3,
} as const;

export const Slot = { cells: 0, cellsDone: 1, changes: 2, failed: 3, size: 4 } as const;

export interface BlockJob {
  signals: Int32Array;
  blocks: SharedArrayBuffer[];
  /** Addresses of C objects. */
  library: bigint;
  connection: bigint;
  statements?: bigint[];
}
