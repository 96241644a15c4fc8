import { type PackedIds, unpacked } from "./id-list.ts";
import { gitFailure, lines, startGit } from "./process.ts";

export interface GitCall {
  folder: string;
  args: string[];
  /** Object ids, one for each line of its input. */
  ids: PackedIds;
}

/** The output of a git process, of which the caller knows how much to expect. */
export interface GitOutput extends AsyncDisposable {
  /** Some more of it, good until the next call. An end of the output is a GitError. */
  read(): Promise<Uint8Array>;
}

interface Running {
  child: Deno.ChildProcess;
  reader: ReadableStreamBYOBReader;
  stderr: Promise<string>;
}

export class PipedOutput implements GitOutput {
  readonly #running: Promise<Running>;
  #buffer = new ArrayBuffer(1 << 16);

  constructor(call: Promise<GitCall>) {
    this.#running = call.then(({ folder, args, ids }) => {
      const child = startGit(folder, args, lines(unpacked(ids)));
      return {
        child,
        reader: child.stdout.getReader({ mode: "byob" }),
        stderr: child.stderr.text(),
      };
    });
    // The first read reports a failure to start.
    this.#running.catch(() => {});
  }

  async read(): Promise<Uint8Array> {
    const { reader, stderr } = await this.#running;
    const { value, done } = await reader.read(new Uint8Array(this.#buffer));
    if (done) throw gitFailure(await stderr);
    this.#buffer = value.buffer;
    return value;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const running = await this.#running.catch(() => undefined);
    // With nobody reading, git ends at its next write.
    await running?.reader.cancel();
    await Promise.all([running?.child.status, running?.stderr]);
  }
}
