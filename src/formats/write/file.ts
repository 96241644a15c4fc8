import { messageOf, StrataError } from "../../base/errors.ts";
import { statOrNull } from "../../base/stat.ts";
import type { Sink } from "./output-buffer.ts";

/**
 * A file that takes the place of `path` only on `commit()`, so that a failure leaves what was
 * there. Disposing of it before that throws the new bytes away.
 */
export class PendingFile implements Disposable {
  readonly #target: string;
  /** Absent for a device or a pipe, which is written to directly. */
  #draft: string | undefined;
  #file: Deno.FsFile | undefined;

  constructor(readonly path: string) {
    const existing = statOrNull(path);
    this.#target = existing?.isFile ? Deno.realPathSync(path) : path;
    if (!existing || existing.isFile) {
      this.#draft = this.#target.replace(/[^/\\]*$/, `.strata-${crypto.randomUUID()}.tmp`);
    }
    try {
      const options = { write: true, createNew: !!this.#draft, mode: existing?.mode ?? undefined };
      this.#file = Deno.openSync(this.#draft ?? path, options);
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  readonly write: Sink = (bytes) => {
    try {
      for (let at = 0; at < bytes.length;) at += this.#file!.writeSync(bytes.subarray(at));
    } catch (cause) {
      throw this.#failure(cause);
    }
  };

  /** Let go of the file handle early, when many files wait for one commit. */
  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  commit(): void {
    this.close();
    if (this.#draft) Deno.renameSync(this.#draft, this.#target);
    this.#draft = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
    if (this.#draft) Deno.removeSync(this.#draft);
    this.#draft = undefined;
  }

  #failure(cause: unknown): StrataError {
    const reason = messageOf(cause).replace(/ \(os error.*/s, "");
    return new StrataError(`Cannot write ${this.path}: ${reason}`, { cause });
  }
}
