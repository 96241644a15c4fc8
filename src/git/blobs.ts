import { InputError } from "../base/errors.ts";
import { MAX_RECORD_BYTES } from "../base/limits.ts";
import { IdList, unpacked } from "./id-list.ts";
import { type GitCall, type GitOutput, PipedOutput } from "./output.ts";
import { fetchBlobs } from "./partial.ts";
import { git, lines } from "./process.ts";
import type { Repository } from "./repository.ts";
import { ThreadedOutput } from "./threaded-output.ts";

/** Starting a thread pays from about this many blobs. */
const FEWEST_FOR_A_THREAD = 300;
const CAT_FILE = ["cat-file", "--batch", "--buffer"];
const NEWLINE = 0x0a;

/** The contents of many blobs, in order, from one git process that runs ahead of the caller. */
export class BlobStream implements AsyncDisposable {
  readonly #output: GitOutput;
  #chunk: Uint8Array = new Uint8Array();
  #at = 0;
  #content = new Uint8Array();

  constructor(repository: Repository, ids: Iterable<string>) {
    const blobs = new IdList();
    for (const id of ids) blobs.push(id);
    const call = prepareCall(repository, blobs);
    const isLong = blobs.length >= FEWEST_FOR_A_THREAD;
    this.#output = isLong ? new ThreadedOutput(call) : new PipedOutput(call);
  }

  /**
   * The next blob. Its bytes are only good until the next call. One that is missing or too large is
   * an InputError, after which the stream goes on.
   */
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
    if (!Number.isNaN(size)) return size;
    throw new InputError(`this copy of the repository lacks its content (${header.slice(0, 7)})`);
  }

  async #refill(): Promise<void> {
    this.#chunk = await this.#output.read();
    this.#at = 0;
  }
}

async function prepareCall(repository: Repository, blobs: IdList): Promise<GitCall> {
  const { folder } = repository;
  const promisor = await repository.promisor();
  const ids = blobs.packed;
  if (promisor) await fetchBlobs(folder, promisor, [...unpacked(ids)]);
  const settings = blobs.length < FEWEST_FOR_A_THREAD
    ? []
    : await deltaCacheSettings(folder, blobs);
  return { folder, args: [...settings, ...CAT_FILE], ids };
}

/**
 * Git's cache of delta bases must hold a chain of versions, some fifty. Where those are small, it is
 * quicker with less than its usual 96 MB, because it then reuses memory.
 */
async function deltaCacheSettings(folder: string, blobs: IdList): Promise<string[]> {
  const sample = Array.from(
    { length: 16 },
    (_, i) => blobs.at(Math.floor(blobs.length * (i + 0.5) / 16)),
  );
  // Whatever is wrong with the repository, the read itself reports.
  const sizes = await git(folder, ["cat-file", "--batch-check=%(objectsize)"], lines(sample)).catch(
    () => "",
  );
  const largest = Math.max(...sizes.split("\n").map((size) => Number(size) || 0));
  const megabytes = Math.max(16, Math.ceil(largest * 64 / 2 ** 20));
  return megabytes < 96 ? ["-c", `core.deltaBaseCacheLimit=${megabytes}m`] : [];
}
