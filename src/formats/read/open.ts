import { InputError } from "../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../base/limits.ts";
import type { DataRecord } from "../../base/value.ts";
import { CsvReader } from "./csv.ts";
import { decodeChunks, peekChunks } from "./encoding.ts";
import { FAILURE_BYTES } from "./failure.ts";
import { chooseFormat, isForPlugin, withPageEncoding } from "./format.ts";
import { Input } from "./input.ts";
import { isArchive, isGzip, isZip, NO_MEMBERS } from "./packed/signatures.ts";
import type { Format, ReadOptions, RecordReader, Spans } from "./reader.ts";
import { readerFor } from "./readers.ts";
import { refined } from "./refine.ts";
import { Source } from "./source.ts";

/** Past 500 MB, a zip or zstd file may unpack to this many times its size. */
const MAX_EXPANSION = 200;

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
  /** Where each record is a JSON object of `input`, unchanged. Pass its errors through `inFile`. */
  readonly json: Spans | undefined;
}

/** Stream the records of a file, or of standard input if `path` is `-`. */
export async function openRecords(
  path: string | Source,
  options: ReadOptions = {},
): Promise<RecordFile> {
  const name = nameOf(path, options);
  const { source, input, named } = await openSource(path, options);
  try {
    const opening = openingOf(input, options);
    const format = chooseFormat(input, named);
    const plain = await readerFor(format, input, options);
    const reader = refined(plain, options);
    return {
      name,
      format,
      input: plain instanceof CsvReader ? plain.input : input,
      opening,
      size: source.size,
      csv: plain instanceof CsvReader ? plain : undefined,
      json: reader === plain && !options.records && /^(nd)?json$/.test(format)
        ? plain.spans
        : undefined,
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
      get columns(): readonly string[] | undefined {
        return plain.columns;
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

/** `named` is the options with the name that suggests the format, which an archive may change. */
async function openSource(
  path: string | Source,
  options: ReadOptions,
): Promise<{ source: Source; input: Input; named: ReadOptions }> {
  let source = typeof path === "string" ? Source.open(path) : path;
  const close = (): void => source[Symbol.dispose]();
  const named = { ...options, name: nameOf(path, options) };
  try {
    let { head, all } = peekChunks(source.chunks);
    const replaceSource = async (unpacking: Promise<Source>): Promise<void> => {
      using _packed = source;
      source = await unpacking;
      ({ head, all } = peekChunks(source.chunks));
    };
    if (options.member !== undefined && !isZip(head)) throw new InputError(NO_MEMBERS);
    if (isGzip(head)) await replaceSource(Source.gunzip(all));
    if (isArchive(head) && !(isForPlugin(named) && isZip(head))) {
      const bytes = new Input(all).readAll(MAX_RECORD_BYTES, "a zip, zstd or xlsx file");
      const limit = Math.max(MAX_RECORD_BYTES, bytes.length * MAX_EXPANSION);
      const content = await (await import("./packed/archive.ts")).contentOf(bytes, named, limit);
      if (content === undefined) return { source, input: new Input(bytes, close), named };
      named.name = content.name!;
      await replaceSource(Source.spooled(content.chunks()));
    }
    const isRaw = isForPlugin(named) || isZip(head);
    const chunks = isRaw ? all : decodeChunks(all, withPageEncoding(head, named));
    return { source, input: new Input(chunks, close), named };
  } catch (error) {
    close();
    throw inFile(nameOf(path, options), error);
  }
}
