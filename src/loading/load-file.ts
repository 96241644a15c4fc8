import type { Note } from "../base/errors.ts";
import { openFeed } from "../formats/record-feed.ts";
import { Rereadable } from "../formats/rereadable.ts";
import type { Connection } from "../sqlite/connection.ts";
import { checkInsertOptions, type InsertResult } from "../tables/insert/options.ts";
import { RowWriter } from "../tables/insert/row-writer.ts";
import { findObject } from "../tables/introspect.ts";
import { copyJson } from "./json-copy.ts";
import type { LoadOptions, QueryLoadOptions } from "./options.ts";
import { RecordCopier } from "./record-copy.ts";

export type { LoadOptions };

/** Load a file of any format that strata reads into a table. `-` is standard input. */
export async function loadFile(
  connection: Connection,
  table: string,
  path: string,
  options: QueryLoadOptions = {},
): Promise<InsertResult> {
  checkInsertOptions(options);
  using input = new Rereadable(path);
  const live = input.isPipe && options.batchSize !== undefined;
  options = { live, ...options, note: onlyOnce(options.note) };
  using feed = await openFeed(input, options);
  if (feed.opening && findObject(connection, table)) {
    const { refuseFailedDownload } = await import("./failed-download.ts");
    const { name, opening, file } = feed;
    await refuseFailedDownload(connection, table, {
      name,
      opening,
      reading: file && { ...options, format: file.format },
      isConverted: options.convert !== undefined,
      replaces: options.truncate,
    });
  }
  if (feed.file?.csv) {
    const { loadCsv } = await import("./load-csv.ts");
    return await loadCsv({ connection, table, input, options }, feed);
  }
  input.stopRecording();
  using writer = new RowWriter(connection, table, options, { name: feed.name });
  using copier = new RecordCopier(connection, writer, feed.name);
  if (feed.file?.json && !options.convert) copyJson(feed, copier, options);
  else await feed.each((record, line) => copier.write(record, line));
  copier.finish();
  return writer.finish();
}

/** A file may be read twice. */
function onlyOnce(note: Note | undefined): Note {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) note?.(message);
    told.add(message);
  };
}
