// The second thread of block-thread.ts.
import { type BlockJob, Signal, Slot } from "./block-protocol.ts";
import { CellBlock } from "./cell-block.ts";
import { coreApi, libraryAddress } from "./library.ts";
import { Statement } from "./statement.ts";

addEventListener("message", (event) => serve((event as MessageEvent<BlockJob>).data));

function serve(job: BlockJob): void {
  // A second copy of SQLite must never be given the first one's objects.
  if (libraryAddress() !== job.library) return;
  const { signals } = job;
  const api = coreApi();
  const connection = Deno.UnsafePointer.create(job.connection);
  const blocks = job.blocks.map((memory) => new CellBlock(memory));
  // The main thread asks the connection itself what went wrong.
  const owner = { api, lastError: (): Error => new Error(), forget: (): void => {} };
  let statements: Statement[] | undefined;
  let hasFailed = false;

  const runBlock = (block: CellBlock, slot: Int32Array): void => {
    // Not before there is a block, because the statements may be gone by the time we have started.
    statements ??= job.statements
      .map((address) => new Statement(owner, Deno.UnsafePointer.create(address), ""));
    for (const statement of statements) {
      while (slot[Slot.cellsDone] + statement.parameterCount <= slot[Slot.cells]) {
        block.run(statement, slot[Slot.cellsDone]);
        slot[Slot.cellsDone] += statement.parameterCount;
        slot[Slot.changes] += api.sqlite3_changes(connection);
      }
    }
  };

  Atomics.store(signals, Signal.ready, 1);
  for (let finished = 0;;) {
    while (Atomics.load(signals, Signal.submitted) === finished) {
      Atomics.wait(signals, Signal.submitted, finished);
    }
    if (Atomics.load(signals, Signal.submitted) < 0) return;
    const place = finished % blocks.length;
    const slot = signals.subarray(Signal.slots + place * Slot.size);
    try {
      if (!hasFailed) runBlock(blocks[place], slot);
    } catch {
      hasFailed = true;
      slot[Slot.failed] = 1;
    }
    Atomics.store(signals, Signal.finished, ++finished);
    Atomics.notify(signals, Signal.finished);
  }
}
