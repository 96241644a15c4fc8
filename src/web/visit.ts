import { noSuch, PageError } from "./page-error.ts";
import type { ServedDatabase } from "./served-database.ts";
import type { SiteSettings } from "./settings.ts";
import { type Changes, withQuery } from "./urls.ts";

export type Format = "html" | "json" | "csv" | "blob";

const EXTENSION = /\.(json|csv|blob)$/;

/** One request. Disposing of it releases the locks that it took. */
export class Visit implements Disposable {
  readonly query: URLSearchParams;
  /** The URL's path, still encoded, without the extension that chose the format. */
  readonly path: string;
  readonly format: Format;
  /** The stack of an error that is our fault. */
  fault?: string;

  constructor(
    readonly url: URL,
    readonly settings: SiteSettings,
    readonly databases: readonly ServedDatabase[],
  ) {
    this.query = url.searchParams;
    this.format = EXTENSION.exec(url.pathname)?.[1] as Format | undefined ?? "html";
    // Two slashes at the start would make every link to this page point at another host.
    this.path = url.pathname.replace(EXTENSION, "").replace(/\/+$/, "").replace(/^\/*/, "/");
  }

  get searchable(): boolean {
    return this.databases.some(({ searchable }) => searchable);
  }

  /** A part of the path, still encoded. The first is number 0. */
  segment(index: number): string {
    return this.path.split("/")[index + 1];
  }

  database(name: string): ServedDatabase {
    const found = this.databases.find((database) => database.name === name);
    if (found) return found;
    throw noSuch("database", name, this.databases.map((database) => database.name));
  }

  /** This page with other parameters, starting again from its first row. */
  link(changes: Changes = {}, format: Format = "html"): string {
    const path = format === "html" ? this.path : `${this.path}.${format}`;
    return withQuery(path, { _next: null, ...changes }, this.query);
  }

  /** Whether a parameter is `1`, `on`, `true` or `yes`. */
  flag(name: string): boolean {
    return /^(1|on|true|yes)$/i.test(this.query.get(name) ?? "");
  }

  /** A parameter that is a number of things, from 0 to `max`, or the word `max`. */
  amount(name: string, fallback: number, max: number): number {
    const text = this.query.get(name);
    if (!text) return Math.min(fallback, max);
    if (text === "max") return max;
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw new PageError(400, `${name} must be a number from 0 to ${max}, or "max".`);
  }

  [Symbol.dispose](): void {
    for (const database of this.databases) database.release();
  }
}
