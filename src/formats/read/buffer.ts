import { InputError, messageOf } from "../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../base/limits.ts";
import { decodeBuffer } from "./encoding.ts";
import { chooseFormat, isForPlugin, withPageEncoding } from "./format.ts";
import { Input, isSpace } from "./input.ts";
import { isArchive, isGzip, isZip, NO_MEMBERS } from "./packed/signatures.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";
import { readerFor } from "./readers.ts";
import { refined } from "./refine.ts";

const TOO_LARGE = `it is larger than ${MAX_RECORD_BYTES / 1e6} MB (the limit)`;

/**
 * Read the records of a file that is wholly in memory. The bytes are never changed, and must stay
 * as they are while the reader is in use. Errors do not name the file.
 */
export async function openBuffer(
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<BufferReader> {
  if (isPacked(bytes, options)) [bytes, options] = await unpacked(bytes, options);
  const isRaw = isForPlugin(options) || isZip(bytes);
  const input = new Input(isRaw ? bytes : decodeBuffer(bytes, withPageEncoding(bytes, options)));
  return refined(await readerFor(chooseFormat(input, options), input, options), options);
}

/** A file's text, unpacked and decoded as `openBuffer` does it. */
export async function fileText(bytes: Uint8Array, options: ReadOptions = {}): Promise<string> {
  [bytes] = await unpacked(bytes, options);
  return new Input(decodeBuffer(bytes, options)).readText();
}

/** What a file holds, and the options with its name. A workbook stays as it is. */
export async function unpacked(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<[Uint8Array, ReadOptions]> {
  if (!isPacked(bytes, options)) return [bytes, options];
  if (isGzip(bytes)) bytes = await gunzip(bytes);
  if (!isArchive(bytes) || isForPlugin(options) && isZip(bytes)) return [bytes, options];
  const { contentOf } = await import("./packed/archive.ts");
  const content = await contentOf(bytes, options, MAX_RECORD_BYTES);
  return content ? [await content.read(), { ...options, name: content.name }] : [bytes, options];
}

/** Also refuses what cannot be read, packed or not. */
function isPacked(bytes: Uint8Array, { member }: ReadOptions): boolean {
  if (bytes.length > MAX_RECORD_BYTES) throw new InputError(TOO_LARGE);
  if (member !== undefined && !isZip(bytes)) throw new InputError(NO_MEMBERS);
  return isGzip(bytes) || isArchive(bytes);
}

/** Whether a file has nothing but white space and a byte-order mark, in UTF-8 or UTF-16. */
export function isBlank(bytes: Uint8Array): boolean {
  const utf16 = bytes[0] + bytes[1] === 0xff + 0xfe;
  let i = utf16 ? 2 : bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  while (i < bytes.length && (isSpace(bytes[i]) || utf16 && bytes[i] === 0)) i++;
  return i === bytes.length;
}

let zlib: typeof import("node:zlib") | undefined;

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  zlib ??= await import("node:zlib");
  try {
    const { buffer, byteOffset, length } = zlib.gunzipSync(bytes, {
      maxOutputLength: MAX_RECORD_BYTES,
    });
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    if (error instanceof RangeError) throw new InputError(TOO_LARGE);
    throw new InputError(`the gzip data is damaged: ${messageOf(error)}`);
  }
}
