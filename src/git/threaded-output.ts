import type { GitCall, GitOutput } from "./output.ts";
import type { OutputJob } from "./output-worker.ts";
import { GitError } from "./process.ts";
import { Ring } from "./ring.ts";

/**
 * A pipe holds only 64 KB, so git stalls whenever we are busy. Here a second thread empties the
 * pipe into shared memory, and git runs megabytes ahead.
 */
export class ThreadedOutput implements GitOutput {
  readonly #ring = new Ring();
  readonly #worker = new Worker(new URL("./output-worker.ts", import.meta.url), { type: "module" });
  readonly #started: Promise<void>;
  readonly #ended: Promise<string>;

  /** The thread starts while the call is still being worked out. */
  constructor(call: Promise<GitCall>) {
    this.#ended = new Promise((resolve) => {
      this.#worker.onmessage = (event): void => resolve(event.data);
      this.#worker.onerror = (event): void => {
        event.preventDefault();
        this.#ring.abandon();
        resolve(`The thread that reads from git failed: ${event.message}`);
      };
    });
    const { memory } = this.#ring;
    this.#started = call.then((call) =>
      this.#worker.postMessage({ call, memory } satisfies OutputJob)
    );
    // The first read reports a failure to start.
    this.#started.catch(() => {});
  }

  async read(): Promise<Uint8Array> {
    await this.#started;
    const bytes = await this.#ring.read();
    if (bytes.length === 0) throw new GitError(await this.#ended);
    return bytes;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#ring.closeReading();
    await this.#started.then(() => this.#ended, () => {});
    this.#worker.terminate();
  }
}
