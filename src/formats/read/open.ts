import { InputError } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";
import { CsvReader } from "./csv.ts";
import { decodeChunks, isGzip, peekChunks } from "./encoding.ts";
import { FAILURE_BYTES } from "./failure.ts";
import { chooseFormat, isForPlugin } from "./format.ts";
import { Input } from "./input.ts";
import type { Format, ReadOptions, RecordReader } from "./reader.ts";
import { readerFor } from "./readers.ts";
import { refined } from "./refine.ts";
import { Source } from "./source.ts";

/** A file's records, read as they are asked for. Errors begin with the file's name. */
export interface RecordFile extends RecordReader, Disposable {
  /** How messages refer to the file. */
  readonly name: string;
  readonly format: Format;
  readonly bytesRead: number;
  /** Unknown for a pipe. Like `bytesRead`, it counts unpacked bytes. */
  readonly size: number | undefined;
  readonly input: Input;
  /** The start of the text, by which to tell a failed download. */
  readonly opening: Uint8Array;
  /** The reader beneath, for CSV and TSV. Pass its errors through `inFile`. */
  readonly csv: CsvReader | undefined;
}

/** Stream the records of a file, or of standard input if `path` is `-`. */
export async function openRecords(
  path: string | Source,
  options: ReadOptions = {},
): Promise<RecordFile> {
  const name = nameOf(path, options);
  const { source, input } = await openSource(path, options);
  try {
    const opening = openingOf(input, options);
    const format = chooseFormat(input, { ...options, name });
    const plain = await readerFor(format, input, options);
    const reader = refined(plain, options);
    return {
      name,
      format,
      input,
      opening,
      size: source.size,
      csv: plain instanceof CsvReader ? plain : undefined,
      next(): DataRecord | null {
        try {
          return reader.next();
        } catch (error) {
          throw inFile(name, error);
        }
      },
      get line(): number | undefined {
        return reader.line;
      },
      get foundPath(): string | undefined {
        return reader.foundPath;
      },
      get bytesRead(): number {
        return source.bytesRead;
      },
      [Symbol.dispose]: () => input[Symbol.dispose](),
    };
  } catch (error) {
    input[Symbol.dispose]();
    throw inFile(name, error);
  }
}

/** A file, or standard input, as text: unpacked and decoded. */
export async function openInput(path: string | Source, options: ReadOptions = {}): Promise<Input> {
  return (await openSource(path, options)).input;
}

/** A copy of an input's first bytes. One that may never end is not waited for. */
export function openingOf(input: Input, { live }: Pick<ReadOptions, "live">): Uint8Array {
  return new Uint8Array(input.peek(FAILURE_BYTES, live ? ({ length }) => length > 0 : undefined));
}

/** Put a file's name before the message of an InputError. */
export function inFile(name: string, error: unknown): unknown {
  if (!(error instanceof InputError) || error.message.startsWith(`${name}: `)) return error;
  return new InputError(`${name}: ${error.message}`, { cause: error });
}

function nameOf(path: string | Source, options: ReadOptions): string {
  return options.name ?? (path === "-" || path instanceof Source ? "standard input" : path);
}

async function openSource(
  path: string | Source,
  options: ReadOptions,
): Promise<{ source: Source; input: Input }> {
  let source = typeof path === "string" ? Source.open(path) : path;
  const close = (): void => source[Symbol.dispose]();
  try {
    let { head, all } = peekChunks(source.chunks);
    if (isGzip(head)) {
      using _packed = source;
      source = await Source.gunzip(all);
      all = source.chunks;
    }
    const raw = isForPlugin({ ...options, name: nameOf(path, options) });
    return { source, input: new Input(raw ? all : decodeChunks(all, options), close) };
  } catch (error) {
    close();
    throw inFile(nameOf(path, options), error);
  }
}
