import type { Tiles } from "./tiles.ts";

/** A database file, and its name in URLs. */
export interface DatabaseFile {
  name: string;
  path: string;
  /** It held a search index when the server started. */
  searchable?: boolean;
}

/** What the pages need to know. It is copied to each worker, so it holds plain data only. */
export interface SiteSettings extends Tiles {
  databases: DatabaseFile[];
  /** Milliseconds for the queries that a page cannot do without. */
  timeLimit: number;
  /** The most rows in one page or SQL result. */
  maxRows: number;
  /** The most bytes in one value, page or SQL result. */
  sizeLimit: number;
  /** The path of the config file of `strata index`, for the templates of the search page. */
  searchConfig?: string;
  /** Show a failing search template's error in the place of its result. */
  templateDebug: boolean;
}
