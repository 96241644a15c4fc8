import { InputError } from "../base/errors.ts";
import { MAX_RECORD_BYTES } from "../base/limits.ts";
import { type GitOutput, PipedOutput } from "./output.ts";
import { GitError } from "./process.ts";
import type { Repository } from "./repository.ts";
import { ThreadedOutput } from "./threaded-output.ts";

/** Starting a thread pays from about this many blobs. */
const FEWEST_FOR_A_THREAD = 300;
const NEWLINE = 0x0a;

/** The contents of many blobs, in order, from one git process that runs ahead of the caller. */
export class BlobStream implements AsyncDisposable {
  readonly #output: GitOutput;
  #chunk: Uint8Array = new Uint8Array();
  #at = 0;
  #content = new Uint8Array();

  constructor({ folder }: Repository, blobs: readonly string[]) {
    // Versions are read in order, so a delta's base is recent; the default cache is 96 MB.
    const args = ["-c", "core.deltaBaseCacheLimit=32m", "cat-file", "--batch", "--buffer"];
    const call = { folder, args, input: blobs.map((blob) => blob + "\n").join("") };
    this.#output = blobs.length < FEWEST_FOR_A_THREAD
      ? new PipedOutput(call)
      : new ThreadedOutput(call);
  }

  /** The next blob. Its bytes are only good until the next call. */
  async next(): Promise<Uint8Array> {
    const size = await this.#readHeader();
    const fits = size <= MAX_RECORD_BYTES;
    if (fits && this.#content.length <= size) this.#content = new Uint8Array(size * 1.125 + 1);
    // A newline follows the content.
    for (let done = 0; done <= size;) {
      if (this.#at === this.#chunk.length) await this.#refill();
      const part = this.#chunk.subarray(this.#at, this.#at + size + 1 - done);
      if (fits) this.#content.set(part, done);
      this.#at += part.length;
      done += part.length;
    }
    if (fits) return this.#content.subarray(0, size);
    throw new InputError(`it is over ${MAX_RECORD_BYTES / 1e6} MB, the limit for one version`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#output[Symbol.asyncDispose]();
  }

  /** Returns the size of the blob that follows. */
  async #readHeader(): Promise<number> {
    const codes: number[] = [];
    while (codes.at(-1) !== NEWLINE) {
      if (this.#at === this.#chunk.length) await this.#refill();
      codes.push(this.#chunk[this.#at++]);
    }
    const header = String.fromCharCode(...codes).trimEnd();
    const size = Number(header.slice(header.lastIndexOf(" ")));
    if (Number.isNaN(size)) throw new GitError(`The repository is incomplete: object ${header}.`);
    return size;
  }

  async #refill(): Promise<void> {
    this.#chunk = await this.#output.read();
    this.#at = 0;
  }
}
