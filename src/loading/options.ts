import type { FeedOptions } from "../formats/record-feed.ts";
import type { InsertOptions } from "../tables/insert/options.ts";

/** How a file is read, and how its rows are written. */
export interface LoadOptions extends InsertOptions, FeedOptions {
  /** Give a new table integer and real columns where a CSV file's cells allow it. Default true. */
  detectTypes?: boolean;
}

/** For a new table that is made for one query. */
export interface QueryLoadOptions extends LoadOptions {
  /** The other columns of a CSV file may be left null. */
  isNeeded?: (column: string) => boolean;
}
