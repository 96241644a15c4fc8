import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import type { Chunks } from "./input.ts";

const CHUNK_BYTES = 1 << 18;

/** The raw bytes of a file or of standard input. */
export class Source implements Disposable {
  bytesRead = 0;
  /** Sees each piece as it is read. */
  tee?: (chunk: Uint8Array) => void;
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  readonly #file: Deno.FsFile | undefined;
  readonly #buffer = new Uint8Array(CHUNK_BYTES);
  #leftover: string | undefined;
  #closed = false;

  private constructor(file?: Deno.FsFile) {
    this.#file = file;
    const info = file?.statSync();
    this.size = info?.isFile ? info.size : undefined;
  }

  /** @param path `-` is standard input */
  static open(path: string): Source {
    if (path === "-") return new Source();
    try {
      if (!Deno.statSync(path).isDirectory) return new Source(Deno.openSync(path));
    } catch (error) {
      const reason = error instanceof Deno.errors.NotFound ? "it does not exist" : messageOf(error);
      throw new StrataError(`Cannot read ${path}: ${reason}`);
    }
    throw new StrataError(`Cannot read ${path}: it is a folder`);
  }

  /** Unpack into a temporary file, because zlib cannot stream without `await`. */
  static async gunzip(chunks: Chunks): Promise<Source> {
    const { createGunzip } = await import("node:zlib");
    const { pipeline } = await import("node:stream/promises");
    const path = Deno.makeTempFileSync({ prefix: "strata-" });
    const file = Deno.openSync(path, { read: true, write: true });
    // Where an open file can be unlinked, not even a kill leaves it behind.
    const unlinked = Deno.build.os !== "windows";
    if (unlinked) Deno.removeSync(path);
    try {
      await pipeline(copies(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), async (unpacked) => {
        for await (const chunk of unpacked) {
          for (let i = 0; i < chunk.length;) i += file.writeSync(chunk.subarray(i));
        }
      });
    } catch (error) {
      file.close();
      if (!unlinked) Deno.removeSync(path);
      const damaged = error instanceof Error && "code" in error && /^Z_/.test(`${error.code}`);
      throw damaged ? new InputError(`the gzip data is damaged: ${error.message}`) : error;
    }
    file.seekSync(0, Deno.SeekMode.Start);
    const source = new Source(file);
    if (!unlinked) source.#leftover = path;
    return source;
  }

  readonly chunks: Chunks = () => {
    for (;;) {
      try {
        const length = (this.#file ?? Deno.stdin).readSync(this.#buffer);
        if (length === null) return null;
        this.bytesRead += length;
        this.tee?.(this.#buffer.subarray(0, length));
        return this.#buffer.subarray(0, length);
      } catch (error) {
        // A parent process may have left the pipe non-blocking.
        if (!(error instanceof Error && "code" in error && error.code === "EAGAIN")) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  };

  [Symbol.dispose](): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#file?.close();
    if (this.#leftover) Deno.removeSync(this.#leftover);
  }
}

function* copies(chunks: Chunks): Generator<Uint8Array> {
  for (let chunk; (chunk = chunks()) !== null;) yield chunk.slice();
}
