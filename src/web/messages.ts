// What passes between the server and its page workers.
import type { SiteSettings } from "./settings.ts";

/** The first message holds the settings; each later one is the URL of a page. */
export type Order = SiteSettings | string;

/** The worker has loaded; it is waiting for another process's lock; or it answers a URL. */
export type Report = "ready" | "locked" | Reply;

export interface Reply {
  status: number;
  headers: [string, string][];
  body: ArrayBuffer;
  /** The stack of an error that is our fault, for the server's log. */
  fault?: string;
}

/** A response with this header goes on with the body of the URL that the header holds. */
export const CONTINUE_HEADER = "x-strata-continue";
