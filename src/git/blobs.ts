import { InputError } from "../base/errors.ts";
import { MAX_RECORD_BYTES } from "../base/limits.ts";
import { GitError, gitFailure, startGit } from "./process.ts";
import type { Repository } from "./repository.ts";

const NEWLINE = 0x0a;
const decoder = new TextDecoder();

/** The contents of many blobs, in order, from one git process that runs ahead of the caller. */
export class BlobStream implements AsyncDisposable {
  readonly #child: Deno.ChildProcess;
  readonly #reader: ReadableStreamBYOBReader;
  readonly #stderr: Promise<string>;
  #buffer = new Uint8Array(1 << 20);
  #start = 0;
  #end = 0;

  constructor(repository: Repository, blobs: readonly string[]) {
    // Versions are read in order, so a delta's base is recent; the default cache is 96 MB.
    const args = ["-c", "core.deltaBaseCacheLimit=32m", "cat-file", "--batch", "--buffer"];
    this.#child = startGit(repository.folder, args, blobs.map((blob) => blob + "\n").join(""));
    this.#reader = this.#child.stdout.getReader({ mode: "byob" });
    this.#stderr = this.#child.stderr.text();
  }

  /** The next blob. Its bytes are only good until the next call. */
  async next(): Promise<Uint8Array> {
    let newline: number;
    while ((newline = this.#buffer.subarray(this.#start, this.#end).indexOf(NEWLINE)) === -1) {
      await this.#read(256);
    }
    const header = decoder.decode(this.#buffer.subarray(this.#start, this.#start + newline));
    this.#start += newline + 1;
    const size = Number(header.slice(header.lastIndexOf(" ")));
    if (Number.isNaN(size)) throw new GitError(`The repository is incomplete: object ${header}.`);
    if (size > MAX_RECORD_BYTES) {
      await this.#discard(size + 1);
      throw new InputError(`it is over ${MAX_RECORD_BYTES / 1e6} MB, the limit for one version`);
    }
    while (this.#end - this.#start <= size) await this.#read(size + 1);
    const content = this.#buffer.subarray(this.#start, this.#start + size);
    this.#start += size + 1;
    return content;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // With nobody reading, git ends at its next write.
    await this.#reader.cancel();
    await Promise.all([this.#child.status, this.#stderr]);
  }

  /** Read once, having made room for `wanted` bytes from the start of the unread ones. */
  async #read(wanted: number): Promise<void> {
    if (this.#start + wanted + (1 << 16) > this.#buffer.length) {
      const unread = this.#buffer.subarray(this.#start, this.#end);
      if (wanted + (1 << 16) > this.#buffer.length) {
        this.#buffer = new Uint8Array(Math.ceil(wanted * 1.25) + (1 << 16));
      }
      this.#buffer.set(unread);
      [this.#start, this.#end] = [0, unread.length];
    }
    const { value, done } = await this.#reader.read(this.#buffer.subarray(this.#end));
    if (done) throw gitFailure(await this.#stderr);
    this.#buffer = new Uint8Array(value.buffer);
    this.#end += value.length;
  }

  async #discard(length: number): Promise<void> {
    let left = length;
    while (left > this.#end - this.#start) {
      left -= this.#end - this.#start;
      this.#start = this.#end;
      await this.#read(0);
    }
    this.#start += left;
  }
}
