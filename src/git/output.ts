import { gitFailure, startGit } from "./process.ts";

export interface GitCall {
  folder: string;
  args: string[];
  input: string;
}

/** The output of a git process, of which the caller knows how much to expect. */
export interface GitOutput extends AsyncDisposable {
  /** Some more of it, good until the next call. An end of the output is a GitError. */
  read(): Promise<Uint8Array>;
}

export class PipedOutput implements GitOutput {
  readonly #child: Deno.ChildProcess;
  readonly #reader: ReadableStreamBYOBReader;
  readonly #stderr: Promise<string>;
  #buffer = new ArrayBuffer(1 << 16);

  constructor({ folder, args, input }: GitCall) {
    this.#child = startGit(folder, args, input);
    this.#reader = this.#child.stdout.getReader({ mode: "byob" });
    this.#stderr = this.#child.stderr.text();
  }

  async read(): Promise<Uint8Array> {
    const { value, done } = await this.#reader.read(new Uint8Array(this.#buffer));
    if (done) throw gitFailure(await this.#stderr);
    this.#buffer = value.buffer;
    return value;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // With nobody reading, git ends at its next write.
    await this.#reader.cancel();
    await Promise.all([this.#child.status, this.#stderr]);
  }
}
