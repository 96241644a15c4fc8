// Any text file as valid UTF-8 with no byte-order mark.
import { Buffer, isAscii, isUtf8 } from "node:buffer";
import { InputError, type Note } from "../../base/errors.ts";
import { decoderFor, encodingName } from "./decoders.ts";
import { type Chunks, Input, LF, UndecodableError } from "./input.ts";
import type { ReadOptions } from "./reader.ts";
import { readingsOf, WesternCheck } from "./western.ts";

const encoder = new TextEncoder();
const NOTHING = new Uint8Array(0);
const HEAD_BYTES = 128;
/** Far enough for the signature of a tar archive. */
const SIGNATURE_BYTES = 264;

const BYTE_ORDER_MARKS: [string, number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const BINARY_FILES: [RegExp, string][] = [
  // deno-lint-ignore no-control-regex
  [/^PK\x03\x04/, "a spreadsheet or a ZIP archive"],
  // deno-lint-ignore no-control-regex
  [/^\xd0\xcf\x11\xe0/, "an .xls spreadsheet, or one with a password. Save it as xlsx or CSV"],
  [/^SQLite format 3\0/, "a SQLite database"],
  // deno-lint-ignore no-control-regex
  [/^PAR1[\x15\x19]/, "a Parquet file. `strata insert` reads those"],
  [/^[^]{257}ustar[\0 ]/, "a tar archive. Unpack it first"],
  [/^\x89PNG\r\n|^\xff\xd8\xff[\xdb-\xee]|^GIF8[79]a[^,;\n]*\0/, "an image"],
  [/^%PDF-\d/, "a PDF document"],
  [/^BZh\d1AY&SY|^\xfd7zXZ|^\(\xb5\/\xfd/, "compressed in a way that is not read. Unpack it first"],
];

/** A whole file. Valid UTF-8 is not copied. */
export function decodeBuffer(bytes: Uint8Array, options: ReadOptions): Uint8Array {
  const { name, skip } = chooseEncoding(bytes, options);
  const body = skip > 0 ? bytes.subarray(skip) : bytes;
  if ((name === undefined || name === "utf-8") && isUtf8(body)) return body;
  const input = new Input(transcode(followedBy(body, () => null), name, options.note));
  while (!input.ended) input.refill();
  return input.bytes;
}

/** A file as it arrives. */
export function decodeChunks(chunks: Chunks, options: ReadOptions): Chunks {
  const { head, all } = peekChunks(chunks);
  const { name, skip } = chooseEncoding(head, options);
  all();
  return transcode(followedBy(head.subarray(skip), all), name, options.note);
}

/** The start of a file, without waiting for more than a line, and the whole file again. */
export function peekChunks(chunks: Chunks): { head: Uint8Array; all: Chunks } {
  let head: Uint8Array = NOTHING;
  while (head.length < HEAD_BYTES && !(head.length >= 3 && head.includes(LF))) {
    const chunk = chunks();
    if (chunk === null) return { head, all: followedBy(head, () => null) };
    head = joined(head, chunk);
  }
  return { head, all: followedBy(head, chunks) };
}

function followedBy(first: Uint8Array | null, rest: Chunks): Chunks {
  return () => {
    const chunk = first ?? rest();
    first = null;
    return chunk;
  };
}

function joined(a: Uint8Array, b: Uint8Array): Uint8Array {
  const both = new Uint8Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}

/** The name is undefined for "UTF-8, if it turns out to be valid". */
function chooseEncoding(bytes: Uint8Array, options: ReadOptions): { name?: string; skip: number } {
  // The usual start of JSON is no mark, signature or declaration; history comes here very often.
  if (!options.encoding && (bytes[0] | 0x20) === 0x7b && bytes[1] > 0) return { skip: 0 };
  const head = Buffer.from(bytes.subarray(0, SIGNATURE_BYTES)).toString("latin1");
  const [marked, mark = []] =
    BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte)) ?? [];
  if (options.encoding) {
    const name = encodingName(options.encoding);
    if (marked?.startsWith(name)) return { name: marked, skip: mark.length };
    if (name === "utf-16" || name === "utf-32") {
      return { name: name + (bytes[0] === 0 ? "be" : "le"), skip: 0 };
    }
    return { name, skip: marked === "utf-8" ? mark.length : 0 };
  }
  if (marked) return { name: marked === "utf-8" ? undefined : marked, skip: mark.length };
  const binary = BINARY_FILES.find(([signature]) => signature.test(head));
  if (binary) throw new InputError(`not text: it is ${binary[1]}`);
  const wide = unmarkedUtf16(bytes.subarray(0, HEAD_BYTES));
  if (wide) options.note?.(`read as ${wide.toUpperCase()}; --encoding overrides this`);
  return { name: wide ?? declaredInXml(head), skip: 0 };
}

/** In UTF-16, the ASCII that gives a data file its structure has a zero in every other byte. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zeros = [0, 0];
  head.forEach((byte, i) => zeros[i % 2] += byte === 0 ? 1 : 0);
  const most = Math.max(...zeros);
  if (most < 2 || most < head.length / 4 || Math.min(...zeros) > most / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function declaredInXml(head: string): string | undefined {
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(head)?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  if (declared === undefined || /^(utf|us-ascii)/i.test(declared)) return undefined;
  try {
    return encodingName(declared);
  } catch {
    throw new InputError(`it declares the unknown encoding "${declared}". Use --encoding`);
  }
}

function transcode(chunks: Chunks, name: string | undefined, note?: Note): Chunks {
  if (name === undefined) return lenientUtf8(wholeCharacters(chunks), note);
  if (name === "utf-8") return strictUtf8(wholeCharacters(chunks));
  const decode = decoderFor(name);
  let ended = false;
  return () => {
    if (ended) return null;
    const chunk = chunks();
    ended = chunk === null;
    try {
      return encoder.encode(decode(chunk));
    } catch {
      throw new UndecodableError(`from here on, it is not all ${name}. Name another --encoding`);
    }
  };
}

/** Hold back the start of a UTF-8 sequence until its end arrives. */
function wholeCharacters(chunks: Chunks): Chunks {
  let held: Uint8Array | null = NOTHING;
  return () => {
    if (held === null) return null;
    let chunk = chunks();
    if (chunk === null) {
      [chunk, held] = [held, null];
      return chunk;
    }
    if (held.length > 0) chunk = joined(held, chunk);
    let cut = chunk.length;
    for (let back = 1; back <= 3 && chunk[chunk.length - back] >= 0x80; back++) {
      if (sequenceLength(chunk[chunk.length - back]) > back) cut = chunk.length - back;
    }
    held = new Uint8Array(chunk.subarray(cut));
    return chunk.subarray(0, cut);
  };
}

function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc2 ? 2 : 1;
}

/** The length of the valid character at an offset, or 0. */
function validLength(bytes: Uint8Array, offset: number): number {
  if (bytes[offset] < 0x80) return 1;
  const length = sequenceLength(bytes[offset]);
  if (length === 1 || (bytes[offset + 1] & 0xc0) !== 0x80) return 0;
  // Most of the world's scripts begin with these bytes, which any continuation may follow.
  const lead = bytes[offset];
  if (length === 2 || lead > 0xe0 && lead < 0xed && (bytes[offset + 2] & 0xc0) === 0x80) {
    return length;
  }
  return isUtf8(bytes.subarray(offset, offset + length)) ? length : 0;
}

function strictUtf8(chunks: Chunks): Chunks {
  let failed = false;
  return () => {
    if (failed) throw new UndecodableError("this is not UTF-8. Name its encoding with --encoding");
    const chunk = chunks();
    if (chunk === null || isUtf8(chunk)) return chunk;
    // Hand over the good part first, so that the error names the right line.
    failed = true;
    let valid = 0;
    for (let length; (length = validLength(chunk, valid)) > 0;) valid += length;
    return chunk.subarray(0, valid);
  };
}

/** At the first invalid byte, decide whether the file is Windows-1252, or UTF-8 with strays. */
function lenientUtf8(chunks: Chunks, note?: Note): Chunks {
  let hadUtf8 = false;
  let mend: ((chunk: Uint8Array) => Uint8Array) | undefined;
  let refusal: Error | undefined;
  const western = new WesternCheck();
  return () => {
    if (refusal) throw refusal;
    const chunk = chunks();
    if (chunk === null) return null;
    if (mend === undefined ? isUtf8(chunk) : isAscii(chunk)) {
      hadUtf8 ||= !isAscii(chunk) && mend === undefined;
      return chunk;
    }
    const isKnown = hadUtf8 || mend !== undefined;
    const { valid, strays } = isKnown ? { valid: 0, strays: 0 } : countCharacters(chunk);
    // Windows-1252 text seldom forms a valid sequence by chance, so one outweighs a few strays.
    const chosen = mend ?? (valid * 4 >= strays ? mendStrayBytes : fromWindows1252);
    // Chinese and Japanese often do.
    if (chosen === fromWindows1252 || strays > valid + 2) {
      const mended = new TextDecoder().decode(chosen(chunk));
      const word = western.oddWord(mended);
      if (word !== undefined) {
        const start = chosen === fromWindows1252
          ? mended.indexOf(word)
          : chunk.findIndex((byte) => byte >= 0x80);
        refusal = new UndecodableError(
          "this is neither UTF-8 nor Western text in Windows-1252. Name its --encoding: " +
            readingsOf(chunk.subarray(start, start + word.length)),
        );
        // Hand over the lines above first, so that the error names the right one.
        return chosen(chunk.subarray(0, start));
      }
    }
    if (mend === undefined) {
      const what = chosen === mendStrayBytes
        ? "some bytes are not UTF-8; read them"
        : "not UTF-8; read";
      note?.(`${what} as Windows-1252. --encoding overrides this`);
    }
    return (mend = chosen)(chunk);
  };
}

/** The valid characters of several bytes, and the bytes that are part of none. */
function countCharacters(bytes: Uint8Array): { valid: number; strays: number } {
  let [valid, strays] = [0, 0];
  for (let i = 0; i < bytes.length;) {
    const length = validLength(bytes, i);
    if (length === 0) strays++;
    else if (length > 1) valid++;
    i += length || 1;
  }
  return { valid, strays };
}

function fromWindows1252(bytes: Uint8Array): Uint8Array {
  return encoder.encode(new TextDecoder("windows-1252").decode(bytes));
}

function mendStrayBytes(bytes: Uint8Array): Uint8Array {
  if (isUtf8(bytes)) return bytes;
  const parts: Uint8Array[] = [];
  let start = 0;
  for (let i = 0; i < bytes.length;) {
    const length = validLength(bytes, i);
    if (length === 0) {
      parts.push(bytes.subarray(start, i), fromWindows1252(bytes.subarray(i, start = i + 1)));
    }
    i += length || 1;
  }
  return Buffer.concat([...parts, bytes.subarray(start)]);
}
