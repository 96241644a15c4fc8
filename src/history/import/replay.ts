// Reads a plan's blobs from git, one commit at a time.
import { InputError, StrataError } from "../../base/errors.ts";
import { BlobStream } from "../../git/blobs.ts";
import type { Commit, Repository } from "../../git/repository.ts";
import { isOneFile } from "../namespace.ts";
import type { Content } from "../record/decode.ts";
import type { FileUpdates } from "../record/file-set.ts";
import type { VersionReader } from "../record/version-reader.ts";
import { short } from "./continuity.ts";
import type { FileRead, Step } from "./steps.ts";

/** One version of a file cannot be imported. */
export class VersionError extends StrataError {
  constructor(readonly commit: Commit, readonly path: string, override readonly cause: Error) {
    const where = `${path || "."} at ${short(commit.hash)} (${commit.at.slice(0, 10)})`;
    super(where + (cause.message.startsWith("not ") ? " is " : ": ") + cause.message);
  }
}

export interface StepResult {
  updates: FileUpdates;
  blank: number;
  failures: VersionError[];
}

export class Replay implements AsyncDisposable {
  readonly #blobs: BlobStream;

  constructor(repository: Repository, steps: readonly Step[]) {
    const blobs: string[] = [];
    for (const { reads } of steps) {
      for (const { metadata, blob } of reads) {
        if (metadata !== undefined) blobs.push(metadata);
        if (blob !== null) blobs.push(blob);
      }
    }
    this.#blobs = new BlobStream(repository, blobs);
  }

  /** Steps must be read in order. The result is good until the next call. */
  async read({ commit, reads }: Step, reader: VersionReader): Promise<StepResult> {
    const result: StepResult = { updates: new Map(), blank: 0, failures: [] };
    for (const read of reads) {
      const file = isOneFile(reader.settings) ? "" : read.path;
      try {
        const version = read.blob === null
          ? null
          : await reader.read(file, await this.#content(read, reads.length > 1));
        if (version === undefined) result.blank++;
        else result.updates.set(file, version);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        result.failures.push(new VersionError(commit, read.path, error));
      }
    }
    return result;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#blobs[Symbol.asyncDispose]();
  }

  /** @param keep the bytes must outlast the reading of other blobs */
  async #content({ path, metadata }: FileRead, keep: boolean): Promise<Content> {
    const beside = metadata === undefined ? undefined : (await this.#blobs.next()).slice();
    const bytes = await this.#blobs.next();
    return { name: path, bytes: keep ? bytes.slice() : bytes, metadata: beside };
  }
}
