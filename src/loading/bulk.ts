import { InputError, StrataError, UsageError } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import { placed } from "../base/placed.ts";
import { didYouMean } from "../base/wording.ts";
import { type FeedOptions, openFeed } from "../formats/record-feed.ts";
import { Rereadable } from "../formats/rereadable.ts";
import type { Connection } from "../sqlite/connection.ts";
import { LongTransaction } from "../sqlite/long-transaction.ts";
import { findName } from "../tables/introspect.ts";

export interface BulkOptions extends FeedOptions {
  /** Commit after this many records. By default, all of them are one transaction. */
  batchSize?: number;
}

export interface BulkResult {
  records: number;
  /** The rows that were inserted, updated or deleted. */
  changes: number;
}

/** Run `sql` once for each record of a file, with the record's values as its `:name` parameters. */
export async function runBulk(
  connection: Connection,
  sql: string,
  path: string,
  options: BulkOptions = {},
): Promise<BulkResult> {
  using statement = connection.prepare(sql);
  if (statement.isReadOnly) throw new StrataError("The SQL must change the database.");
  const names = statement.parameterNames;
  if (names.includes("")) throw new UsageError("Parameters must have names, such as :id.");
  const { batchSize = Infinity } = options;
  using input = new Rereadable(path);
  using feed = await openFeed(input, { live: input.isPipe && batchSize < Infinity, ...options });
  input.stopRecording();
  const result = { records: 0, changes: 0 };
  let batch: LongTransaction | undefined;
  let lastKeys: readonly string[] | undefined;
  let sources: number[];
  try {
    await feed.each(({ keys, values }, line) => {
      batch ??= new LongTransaction(connection);
      result.records++;
      try {
        if (keys !== lastKeys) {
          [sources, lastKeys] = [names.map((name) => sourceOf(name, keys)), keys];
        }
        statement.run(sources.map((i) => toSqlValue(values[i])));
      } catch (error) {
        throw placed(error, `${feed.name}: ${line ? `line ${line}` : `row ${result.records}`}`);
      }
      result.changes += connection.changes;
      if (result.records % batchSize !== 0) return;
      batch.commit();
      batch = undefined;
    });
    batch?.commit();
    return result;
  } finally {
    batch?.rollback();
  }
}

function sourceOf(parameter: string, keys: readonly string[]): number {
  const key = findName(parameter, keys);
  if (key !== undefined) return keys.indexOf(key);
  throw new InputError(`the record has no value for :${parameter}.${didYouMean(parameter, keys)}`);
}
