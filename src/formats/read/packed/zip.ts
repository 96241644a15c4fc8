import { Buffer } from "node:buffer";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { InputError, messageOf } from "../../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../../base/limits.ts";
import { isZip } from "./signatures.ts";

const STORED = 0, DEFLATED = 8;

/** What is used of the library's entries. */
interface Entry {
  fileName: string;
  compressionMethod: number;
  compressedSize: number;
  uncompressedSize: number;
  crc32: number;
  isEncrypted(): boolean;
}

interface Archive {
  eachEntry(): AsyncIterable<Entry>;
  readLocalFileHeaderPromise(entry: Entry): Promise<{ fileDataStart: number }>;
}

/** A ZIP archive in memory. No file unpacks to more than it claims, and checksums are checked. */
export class Zip {
  private constructor(
    readonly bytes: Uint8Array,
    readonly archive: Archive,
    readonly entries: Map<string, Entry>,
  ) {}

  static async open(bytes: Uint8Array): Promise<Zip> {
    if (!isZip(bytes)) {
      throw new InputError(
        "not xlsx: it is no ZIP archive, as a workbook is. --format names another format",
      );
    }
    const entries = new Map<string, Entry>();
    try {
      const archive: Archive = await yauzl.fromBufferPromise(
        Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
      );
      for await (const entry of archive.eachEntry()) {
        if (!entry.fileName.endsWith("/")) entries.set(entry.fileName, entry);
      }
      return new Zip(bytes, archive, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  sizeOf(name: string): number {
    return this.entries.get(name)!.uncompressedSize;
  }

  async *chunks(name: string): AsyncGenerator<Uint8Array> {
    const entry = this.entries.get(name)!;
    if (entry.isEncrypted()) throw new InputError(`${name} needs a password. Unpack it first`);
    if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
      throw new InputError(`${name} is packed by a method other than deflate. Unpack it first`);
    }
    let [checksum, size] = [0, 0];
    try {
      // The library's own streams throw where an async loop cannot catch it.
      const { fileDataStart } = await this.archive.readLocalFileHeaderPromise(entry);
      const data = this.bytes.subarray(fileDataStart, fileDataStart + entry.compressedSize);
      const chunks = entry.compressionMethod === STORED
        ? [data]
        : createInflateRaw({ chunkSize: 1 << 18 }).end(data);
      for await (const chunk of chunks) {
        if ((size += chunk.length) > entry.uncompressedSize) break;
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw damaged(error);
    }
    if (size !== entry.uncompressedSize) throw damaged(`${name} has not the size that it claims`);
    if (checksum !== entry.crc32) throw damaged(`${name} fails its checksum`);
  }

  async read(name: string): Promise<Uint8Array> {
    if (this.sizeOf(name) > MAX_RECORD_BYTES) {
      throw new InputError(`${name} unpacks to over ${MAX_RECORD_BYTES / 1e6} MB (the limit)`);
    }
    const bytes = new Uint8Array(this.sizeOf(name));
    let length = 0;
    for await (const chunk of this.chunks(name)) {
      bytes.set(chunk, length);
      length += chunk.length;
    }
    return bytes;
  }
}

export function isWorkbook(zip: Zip): boolean {
  return zip.has("xl/workbook.xml");
}

function damaged(cause: unknown): InputError {
  const reason = messageOf(cause).replace(/^End of central directory record.*/s, "it is cut off");
  return new InputError(`the ZIP archive cannot be read: ${reason}`);
}
