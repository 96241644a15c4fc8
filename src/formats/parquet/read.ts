// Parquet files as records. Memory holds one row group at a time.
import {
  type AsyncBuffer,
  parquetMetadataAsync,
  type ParquetParsers,
  parquetRead,
  parquetSchema,
} from "hyparquet";
import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";
import { compressorsFor } from "./codecs.ts";
import { asPlainData, converterFor, timestampText } from "./values.ts";

export interface RowGroup {
  readonly records: Iterable<DataRecord>;
  /** The share of the file's rows that is in this group and those before it. */
  readonly progress: number;
}

const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function textOrBytes(bytes: Uint8Array): string | Uint8Array {
  try {
    return bytes && decoder.decode(bytes);
  } catch {
    return bytes;
  }
}

const PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: textOrBytes,
  jsonFromBytes: textOrBytes,
  // Geometries stay well-known binary, which SpatiaLite reads.
  geometryFromBytes: (bytes) => bytes,
  geographyFromBytes: (bytes) => bytes,
  // These are left for INT96 columns and for the insides of variants.
  timestampFromMicroseconds: (ticks) => timestampText(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestampText(ticks, 9),
};

/** @param file must be able to seek */
export async function* readRowGroups(file: Deno.FsFile): AsyncGenerator<RowGroup> {
  const buffer = bufferOf(file);
  const stored = await explained(parquetMetadataAsync(buffer, { geoparquet: false }));
  const fields = parquetSchema(stored).children;
  const keys = fields.map((field) => field.element.name);
  const converters = fields.map(converterFor);
  const metadata = { ...stored, schema: stored.schema.map(asPlainData) };
  const compressors = await compressorsFor(metadata);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const length = Number(group.num_rows);
    const columns = keys.map((): unknown[] => new Array(length));
    await explained(parquetRead({
      ...{ file: buffer, metadata, compressors, parsers: PARSERS, utf8: false },
      ...{ rowStart, rowEnd: rowStart + length },
      onChunk({ columnName, columnData, rowStart: chunkStart }): void {
        const column = columns[keys.indexOf(columnName)];
        for (let i = 0; i < columnData.length; i++) {
          column[chunkStart - rowStart + i] = columnData[i];
        }
      },
    }));
    const records = function* (): Generator<DataRecord> {
      for (let row = 0; row < length; row++) {
        yield { keys, values: columns.map((column, i) => converters[i](column[row])) };
      }
      // Let go of this group before the next is decoded.
      columns.length = 0;
    };
    rowStart += length;
    yield { records: records(), progress: rowStart / Number(metadata.num_rows) };
  }
}

function bufferOf(file: Deno.FsFile): AsyncBuffer {
  const byteLength = file.statSync().size;
  return {
    byteLength,
    slice(start: number, end = byteLength): ArrayBuffer {
      if (start < 0 || end > byteLength) throw new InputError("The Parquet file is cut short.");
      const bytes = new Uint8Array(end - start);
      file.seekSync(start, Deno.SeekMode.Start);
      for (let filled = 0; filled < bytes.length;) {
        const length = file.readSync(bytes.subarray(filled));
        if (length === null) throw new InputError("The Parquet file is cut short.");
        filled += length;
      }
      return bytes.buffer;
    },
  };
}

async function explained<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof StrataError) throw error;
    throw new InputError(`Cannot read the file as Parquet: ${messageOf(error)}`, { cause: error });
  }
}
