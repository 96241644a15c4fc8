import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import type { Chunks } from "./input.ts";
import { TemporaryFile } from "./temporary-file.ts";

const CHUNK_BYTES = 1 << 18;

/** The raw bytes of a file or of a pipe. */
export class Source implements Disposable {
  bytesRead = 0;
  readonly chunks: Chunks;
  #owned: Disposable | undefined;

  /** @param size unknown for a pipe */
  private constructor(chunks: Chunks, readonly size?: number, owned?: Disposable) {
    this.#owned = owned;
    let ended = false;
    this.chunks = () => {
      // A terminal would wait for a second end of file.
      const chunk = ended ? null : chunks();
      ended = chunk === null;
      this.bytesRead += chunk?.length ?? 0;
      return chunk;
    };
  }

  static from(chunks: Chunks): Source {
    return new Source(chunks);
  }

  /** @param path `-` is standard input */
  static open(path: string): Source {
    if (path === "-") return new Source(chunksOf(Deno.stdin));
    try {
      if (!Deno.statSync(path).isDirectory) return Source.#ofFile(Deno.openSync(path));
    } catch (error) {
      const reason = error instanceof Deno.errors.NotFound ? "it does not exist" : messageOf(error);
      throw new StrataError(`Cannot read ${path}: ${reason}`);
    }
    throw new StrataError(`Cannot read ${path}: it is a folder`);
  }

  /** An open file from its start. It stays open, unless it is `owned`. */
  static over(file: Deno.FsFile, owned?: Disposable): Source {
    file.seekSync(0, Deno.SeekMode.Start);
    return new Source(chunksOf(file), file.statSync().size, owned);
  }

  static #ofFile(file: Deno.FsFile): Source {
    const { isFile, size } = file.statSync();
    return new Source(chunksOf(file), isFile ? size : undefined, file);
  }

  /** Copy into a temporary file, because the readers cannot `await`. */
  static async spooled(chunks: AsyncIterable<Uint8Array>): Promise<Source> {
    const copy = new TemporaryFile();
    try {
      for await (const chunk of chunks) copy.write(chunk);
    } catch (error) {
      copy[Symbol.dispose]();
      throw error;
    }
    return Source.over(copy.file, copy);
  }

  static async gunzip(chunks: Chunks): Promise<Source> {
    const { createGunzip } = await import("node:zlib");
    const { pipeline } = await import("node:stream/promises");
    try {
      return await pipeline(
        copies(chunks),
        createGunzip({ chunkSize: CHUNK_BYTES }),
        Source.spooled,
      );
    } catch (error) {
      const damaged = error instanceof Error && "code" in error && /^Z_/.test(`${error.code}`);
      throw damaged ? new InputError(`the gzip data is damaged: ${error.message}`) : error;
    }
  }

  [Symbol.dispose](): void {
    this.#owned?.[Symbol.dispose]();
    this.#owned = undefined;
  }
}

function chunksOf(file: Pick<Deno.FsFile, "readSync">): Chunks {
  const buffer = new Uint8Array(CHUNK_BYTES);
  return () => {
    for (;;) {
      try {
        const length = file.readSync(buffer);
        return length === null ? null : buffer.subarray(0, length);
      } catch (error) {
        // A parent process may have left the pipe non-blocking.
        if (!(error instanceof Error && "code" in error && error.code === "EAGAIN")) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  };
}

function* copies(chunks: Chunks): Generator<Uint8Array> {
  for (let chunk; (chunk = chunks()) !== null;) yield chunk.slice();
}
