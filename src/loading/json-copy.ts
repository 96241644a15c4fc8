import type { DataRecord } from "../base/value.ts";
import { OPEN_OBJECT } from "../formats/read/json-parser.ts";
import { inFile } from "../formats/read/open.ts";
import { type FeedOptions, PROGRESS_MASK, type RecordFeed } from "../formats/record-feed.ts";
import { JsonTemplate } from "./json-template.ts";
import type { RecordCopier } from "./record-copy.ts";

/** A template is made anew after this many records in a row have not been like it. */
const MISSES_PER_TEMPLATE = 200;

/** Write the records of a file that has `json`, from their bytes where a template allows it. */
export function copyJson(feed: RecordFeed, copier: RecordCopier, { progress }: FeedOptions): void {
  const file = feed.file!;
  const { input } = file;
  const spans = file.json!;
  let template: JsonTemplate | undefined;
  let misses = 0;
  let last: DataRecord | undefined;

  const nextStart = (): number => {
    try {
      return spans.nextStart();
    } catch (error) {
      throw inFile(file.name, error);
    }
  };
  const write = (record: DataRecord, line?: number): void => copier.write(last = record, line);

  for (let records = 1; feed.allowance > 0; records++) {
    const start = nextStart();
    const { bytes } = input;
    const isRecord = start >= 0 && !spans.atFiller && bytes[start] === OPEN_OBJECT;
    if (template?.run !== copier.run) template = undefined;
    const end = template && isRecord ? template.copy(start) : -1;
    if (end >= 0) {
      spans.skipTo(end);
      feed.allowance--;
      misses = 0;
      if ((records & PROGRESS_MASK) === 0) progress?.(file.bytesRead, file.size);
      continue;
    }
    last = undefined as DataRecord | undefined;
    feed.each(write, 1);
    if (!last) return;
    const { run } = copier;
    if (!run || !isRecord || input.bytes !== bytes || ++misses % MISSES_PER_TEMPLATE !== 1) {
      continue;
    }
    if (template && misses === 1) continue;
    const places = run.lane.placesOf(last.keys);
    if (!places?.length) continue;
    const fresh = new JsonTemplate(run, input, bytes.subarray(start, spans.end), places);
    if (fresh.isSound) template = fresh;
  }
}
