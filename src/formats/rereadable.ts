import type { Chunks } from "./read/input.ts";
import { Source } from "./read/source.ts";
import { TemporaryFile } from "./read/temporary-file.ts";

const KEPT_IN_MEMORY = 16_000_000;
const CHUNK_BYTES = 1 << 18;

/** A file that can be read again from its start. A pipe is recorded as it is read. */
export class Rereadable implements Disposable {
  readonly isPipe: boolean;
  readonly #source: Source;
  #isRecording = true;
  #hasEnded = false;
  /** The start of the recording; the rest of it is in `#overflow`. */
  readonly #kept: Uint8Array[] = [];
  #overflow: TemporaryFile | undefined;

  /** @param path `-` is standard input */
  constructor(readonly path: string) {
    this.#source = Source.open(path);
    // On some systems, opening one of these again goes on from where the last reading stopped.
    this.isPipe = this.#source.size === undefined || /^\/dev\/(stdin$|fd\/)/.test(path);
  }

  /** What to open for a new reading. An earlier one must not be continued after this. */
  fromStart(): string | Source {
    return this.isPipe ? Source.from(this.#replay()) : this.path;
  }

  /** The first bytes, as many as came at once. Call it before any reading. */
  head(): Uint8Array {
    return this.#replay()() ?? new Uint8Array(0);
  }

  /** The current reading is the last, so a pipe that never ends need not fill the disk. */
  stopRecording(): void {
    this.#isRecording = false;
  }

  /** The whole of it, as a file that can seek. Call it in place of any reading. */
  seekable(): { file: Deno.FsFile } & Disposable {
    if (!this.isPipe) {
      const file = Deno.openSync(this.path);
      return { file, [Symbol.dispose]: () => file.close() };
    }
    this.stopRecording();
    const copy = this.#overflow = new TemporaryFile();
    for (const chunk of this.#kept) copy.write(chunk);
    for (let chunk; (chunk = this.#source.chunks());) copy.write(chunk);
    return { file: copy.file, [Symbol.dispose]: () => {} };
  }

  [Symbol.dispose](): void {
    this.#source[Symbol.dispose]();
    this.#overflow?.[Symbol.dispose]();
  }

  #replay(): Chunks {
    let next = 0;
    let recorded = this.#overflow?.file;
    const buffer = recorded && new Uint8Array(CHUNK_BYTES);
    recorded?.seekSync(0, Deno.SeekMode.Start);
    const keptCount = this.#kept.length;
    return () => {
      if (next < keptCount) return this.#kept[next++];
      const length = recorded?.readSync(buffer!);
      if (length) return buffer!.subarray(0, length);
      recorded = undefined;
      return this.#readOn();
    };
  }

  #readOn(): Uint8Array | null {
    // A terminal would wait for more after its end.
    const chunk = this.#hasEnded ? null : this.#source.chunks();
    this.#hasEnded = chunk === null;
    if (chunk === null || !this.#isRecording) return chunk;
    if (this.#source.bytesRead <= KEPT_IN_MEMORY) this.#kept.push(chunk.slice());
    else (this.#overflow ??= new TemporaryFile()).write(chunk);
    return chunk;
  }
}
