// The second thread of threaded-output.ts. When it is done, it says why the output ended.
import { messageOf } from "../base/errors.ts";
import { type GitCall, PipedOutput } from "./output.ts";
import { Ring } from "./ring.ts";

export interface OutputJob {
  call: GitCall;
  memory: SharedArrayBuffer;
}

addEventListener("message", async (event) => {
  const { call, memory } = (event as MessageEvent<OutputJob>).data;
  const ring = new Ring(memory);
  let reason = "";
  try {
    await using output = new PipedOutput(Promise.resolve(call));
    while (ring.write(await output.read()));
  } catch (error) {
    reason = messageOf(error);
  }
  ring.closeWriting();
  (self as unknown as Worker).postMessage(reason);
});
