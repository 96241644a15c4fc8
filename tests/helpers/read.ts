// Reading through the library, for tests of the readers.
import { toObject, toPlain } from "../../src/base/plain.ts";
import { openBuffer } from "../../src/formats/read/buffer.ts";
import { decodeChunks } from "../../src/formats/read/encoding.ts";
import { chooseFormat } from "../../src/formats/read/format.ts";
import { Input } from "../../src/formats/read/input.ts";
import { readerFor } from "../../src/formats/read/readers.ts";
import { refined } from "../../src/formats/read/refine.ts";

export function bytesOf(content) {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}

export function drain(reader) {
  const records = [];
  for (let record; (record = reader.next());) records.push(record);
  return records;
}

/** A file's exact records, the same as plain objects, and the notes. */
export async function read(content, options = {}) {
  const notes = [];
  const note = (message) => notes.push(message);
  const records = drain(await openBuffer(bytesOf(content), { ...options, note }));
  const rows = records.map(({ keys, values }) => toObject(keys, values.map(toPlain)));
  return { records, rows, notes };
}

export async function rowsOf(content, options) {
  return (await read(content, options)).rows;
}

/** A streaming reader of bytes that arrive in pieces of these sizes, over and over. */
export async function openInPieces(content, sizes, options = {}) {
  const bytes = bytesOf(content);
  let [offset, turn] = [0, 0];
  const chunks = () =>
    offset < bytes.length ? bytes.slice(offset, offset += sizes[turn++ % sizes.length]) : null;
  const input = new Input(decodeChunks(chunks, options));
  return refined(await readerFor(chooseFormat(input, options), input, options), options);
}
