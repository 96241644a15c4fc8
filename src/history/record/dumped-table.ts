// A table that `diffable dump` wrote: rows as JSON arrays, with their names in a file beside them.
import { InputError } from "../../base/errors.ts";
import { DumpedTable } from "../../diffable/dumped-table.ts";
import { parseJson } from "../../formats/read/json-value.ts";
import type { BufferReader, ReadOptions, Spans } from "../../formats/read/reader.ts";
import { refined } from "../../formats/read/refine.ts";

const NEWLINE = 0x0a;
const decoder = new TextDecoder();
let last: { layout: string; table: DumpedTable } | undefined;

export function readDumpedTable(
  bytes: Uint8Array,
  metadata: Uint8Array,
  options: ReadOptions,
): BufferReader {
  const layout = decoder.decode(metadata);
  if (last?.layout !== layout) last = { layout, table: DumpedTable.parse(layout) };
  return refined(new DumpedRows(bytes, layout, last.table), options);
}

class DumpedRows implements BufferReader, Spans {
  readonly spans: Spans = this;
  line = 0;
  end = -1;
  #at = 0;

  constructor(readonly bytes: Uint8Array, readonly layout: string, readonly table: DumpedTable) {}

  nextStart(): number {
    for (; this.bytes[this.#at] <= 0x20; this.#at++) {
      if (this.bytes[this.#at] === NEWLINE) this.line++;
    }
    return this.#at < this.bytes.length ? this.#at : -1;
  }

  skipTo(end: number): void {
    this.#at = end;
    this.line++;
  }

  next(): ReturnType<BufferReader["next"]> {
    const start = this.nextStart();
    if (start === -1) return null;
    const newline = this.bytes.indexOf(NEWLINE, start);
    this.end = newline === -1 ? -1 : newline + 1;
    this.skipTo(newline === -1 ? this.bytes.length : this.end);
    try {
      const row = parseJson(decoder.decode(this.bytes.subarray(start, this.#at)));
      return { keys: this.table.columns, values: this.table.values(row) };
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`line ${this.line}: ${error.message}`)
        : error;
    }
  }
}
