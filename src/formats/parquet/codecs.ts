import type { Compressors, FileMetaData } from "hyparquet";
import { InputError } from "../../base/errors.ts";
import { type BlockDecoder, damaged, decodeLz4, decodeLzo } from "./unpacker.ts";

type Decompress = (page: Uint8Array, size: number) => Uint8Array;

/** What decodes the file's pages, beyond Snappy, which hyparquet has. */
export async function compressorsFor({ row_groups: groups }: FileMetaData): Promise<Compressors> {
  const codecs = groups.flatMap((group) => group.columns.map((column) => column.meta_data?.codec));
  if (codecs.every((codec) => codec === "SNAPPY" || codec === "UNCOMPRESSED")) return {};
  const zlib = await import("node:zlib");
  return {
    GZIP: (page) => new Uint8Array(zlib.gunzipSync(page)),
    BROTLI: (page) => new Uint8Array(zlib.brotliDecompressSync(page)),
    ZSTD: (page) => new Uint8Array(zlib.zstdDecompressSync(page)),
    LZ4_RAW: firstThatFits(decodeLz4),
    // Writers never agreed on how these two wrap their blocks.
    LZ4: firstThatFits(inHadoopFrames(decodeLz4), decodeLz4),
    LZO: firstThatFits(inHadoopFrames(decodeLzo), afterPythonHeader(decodeLzo), decodeLzo),
  };
}

function firstThatFits(...decoders: BlockDecoder[]): Decompress {
  return (page, size) => {
    const output = new Uint8Array(size);
    if (size === 0) return output;
    for (const decode of decoders) {
      try {
        if (decode(page, output) === size) return output;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    throw damaged();
  };
}

/** Each frame is its decoded size, then as many blocks as make that up, each after its own size. */
function inHadoopFrames(decode: BlockDecoder): BlockDecoder {
  return (page, output) => {
    const view = new DataView(page.buffer, page.byteOffset, page.length);
    let [read, written] = [0, 0];
    const nextSize = (): number => {
      if (read + 4 > page.length) throw damaged();
      return view.getUint32((read += 4) - 4);
    };
    while (written < output.length) {
      const end = written + nextSize();
      if (end > output.length) throw damaged();
      while (written < end) {
        const size = nextSize();
        if (read + size > page.length) throw damaged();
        written += decode(page.subarray(read, read += size), output.subarray(written, end));
      }
    }
    return written;
  };
}

/** python-lzo begins with a byte for its method, and four for the size. */
function afterPythonHeader(decode: BlockDecoder): BlockDecoder {
  return (page, output) => (page[0] & 0xfe) === 0xf0 ? decode(page.subarray(5), output) : -1;
}
