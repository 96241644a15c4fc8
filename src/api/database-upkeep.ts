import { analyze } from "../tables/upkeep/analyze.ts";
import { cachedCounts, enableCounts, resetCounts } from "../tables/counts.ts";
import {
  addForeignKeys,
  indexForeignKeys,
  type TableForeignKey,
} from "../tables/transform/foreign-keys.ts";
import { quoteFts } from "../tables/fts/query.ts";
import { registerFts4Bm25 } from "../tables/fts/rank.ts";
import { journalMode, setJournalMode } from "../tables/upkeep/journal-mode.ts";
import { merge, type MergeOptions } from "../tables/merge/merge.ts";
import type { MergedTable } from "../tables/merge/rows.ts";
import { initSpatialite } from "../tables/spatialite.ts";
import { vacuum } from "../tables/upkeep/vacuum.ts";
import { pathOf } from "./connect.ts";
import { SqlRunner } from "./sql-runner.ts";
import { known } from "./known-options.ts";

/** The part of a {@link Database} that looks after the file as a whole. */
export class DatabaseUpkeep extends SqlRunner {
  /** Whether `table.count` reads the `_counts` table. `enableCounts()` sets it. */
  useCountsTable = false;

  /** Add foreign keys to any tables, as one transaction. Those that exist are passed over. */
  addForeignKeys(keys: readonly TableForeignKey[]): void {
    addForeignKeys(this.connection, keys);
  }

  /** Give an index to each foreign key that has none. */
  indexForeignKeys(): void {
    indexForeignKeys(this.connection);
  }

  /** Copy the tables of other database files into this one, as one transaction. */
  merge(sources: readonly (string | URL)[], options?: MergeOptions): MergedTable[] {
    return merge(this.connection, sources.map(pathOf), known.merge(options));
  }

  /** Quote each word of a search, so that no character in it is taken for search syntax. */
  quoteFts(query: string): string {
    return quoteFts(query);
  }

  /** Add the SQL function `rank_bm25()`, which ranks FTS4 matches. `search()` does so by itself. */
  registerFts4Bm25(): void {
    registerFts4Bm25(this.connection);
  }

  /** Load SpatiaLite and create its tables. Returns false if the tables were there already. */
  initSpatialite(path?: string): boolean {
    return initSpatialite(this.connection, path);
  }

  /** Keep each ordinary table's number of rows in `_counts`, and have `count` read it from there. */
  enableCounts(): void {
    enableCounts(this.connection);
    this.useCountsTable = true;
  }

  /** The counts in `_counts`, of these tables or of all. */
  cachedCounts(tables?: readonly string[]): Record<string, number> {
    return cachedCounts(this.connection, tables);
  }

  /** Count the rows again for `_counts`. */
  resetCounts(): void {
    resetCounts(this.connection);
  }

  /** Gather the query planner's statistics for these tables and indexes, or for everything. */
  analyze(...names: string[]): void {
    analyze(this.connection, names);
  }

  /** Shrink the file by rebuilding it. Every row keeps its rowid. */
  vacuum(): void {
    vacuum(this.connection);
  }

  /** Such as `delete` or `wal`. */
  get journalMode(): string {
    return journalMode(this.connection);
  }

  /** Switch write-ahead logging on. */
  enableWal(): void {
    setJournalMode(this.connection, "wal");
  }

  /** Switch write-ahead logging off. */
  disableWal(): void {
    setJournalMode(this.connection, "delete");
  }
}
