// Reads version after version, and parses only the records whose bytes the last one did not have.
import type { DataRecord } from "../../base/value.ts";
import type { BufferReader } from "../../formats/read/reader.ts";
import { type KnownSpans, Matcher } from "../record/matcher.ts";

/** How many removed records in a row are stepped over; now and then, many more. */
const [NEAR, FAR, FAR_EVERY] = [3, 300, 16];
const NOTHING = { bytes: new Uint8Array(), bounds: [], records: [], layout: "" };

export class ThriftyReader {
  #last: KnownSpans & { records: DataRecord[]; layout: string } = NOTHING;

  /** `parsed` is the share of the records that had to be. */
  read(reader: BufferReader, most: number): { read: DataRecord[]; parsed: number } {
    const { spans } = reader;
    const last = spans?.layout === this.#last.layout ? this.#last : NOTHING;
    const matcher = new Matcher(last, spans?.bytes ?? NOTHING.bytes);
    const [records, bounds]: [DataRecord[], number[]] = [[], []];
    let [expected, misses, parsed] = [0, 0, 0];
    for (let start; records.length < most && (start = spans?.nextStart() ?? 0) !== -1;) {
      if (spans?.atFiller) {
        spans.passFiller!();
        continue;
      }
      const reach = misses % FAR_EVERY === 2 ? FAR : NEAR;
      const match = matcher.take(expected, expected + reach + Math.min(misses, NEAR), start);
      const record = match === -1 ? reader.next() : last.records[match];
      if (record === null) break;
      records.push(record);
      if (match === -1) {
        bounds.push(start, spans?.end ?? -1);
        misses++;
        parsed++;
      } else {
        bounds.push(start, start + matcher.lengthOf(match));
        spans!.skipTo(bounds.at(-1)!);
        [expected, misses] = [match + 1, 0];
      }
    }
    if (spans) this.#last = { bytes: spans.bytes, bounds, records, layout: spans.layout };
    return { read: records, parsed: records.length === 0 ? 1 : parsed / records.length };
  }
}
