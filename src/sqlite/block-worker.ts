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
  // Wrapped only once there is a block, because a statement may be gone when no block needs it.
  const statementAt = (address: bigint): Statement =>
    new Statement(owner, Deno.UnsafePointer.create(address), "");
  let hasFailed = false;

  const runRows = (block: CellBlock, slot: Int32Array): void => {
    for (const statement of job.statements!.map(statementAt)) {
      while (slot[Slot.cellsDone] + statement.parameterCount <= slot[Slot.cells]) {
        block.run(statement, slot[Slot.cellsDone]);
        slot[Slot.cellsDone] += statement.parameterCount;
        slot[Slot.changes] += api.sqlite3_changes(connection);
      }
    }
  };

  const runQueue = (block: CellBlock, slot: Int32Array): void => {
    const statements = new Map<number, Statement>();
    block.runEach(
      slot[Slot.cells],
      (address) =>
        statements.get(address) ?? statements.getOrInsert(address, statementAt(BigInt(address))),
    );
  };
  const runBlock = job.statements ? runRows : runQueue;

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
