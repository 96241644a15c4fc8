import { Address } from "./views/address.ts";
import { noSuch } from "./views/page-error.ts";
import type { ServedDatabase } from "./served-database.ts";
import type { SiteSettings } from "./settings.ts";
import { type Changes, withQuery } from "./views/urls.ts";

export type Format = "html" | "json" | "csv" | "blob";

const EXTENSION = /\.(json|csv|blob)$/;

/**
 * One request. Its path is still encoded, and lacks the extension that chose the format.
 * Disposing of it releases the locks that it took.
 */
export class Visit extends Address implements Disposable {
  readonly format: Format;
  /** The stack of an error that is our fault. */
  fault?: string;

  constructor(
    readonly url: URL,
    readonly settings: SiteSettings,
    readonly databases: readonly ServedDatabase[],
  ) {
    // Two slashes at the start would make every link to this page point at another host.
    const path = url.pathname.replace(EXTENSION, "").replace(/\/+$/, "").replace(/^\/*/, "/");
    super(path, url.searchParams);
    this.format = EXTENSION.exec(url.pathname)?.[1] as Format | undefined ?? "html";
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

  override link(changes: Changes = {}, format: Format = "html"): string {
    const path = format === "html" ? this.path : `${this.path}.${format}`;
    return withQuery(path, { _next: null, ...changes }, this.query);
  }

  [Symbol.dispose](): void {
    for (const database of this.databases) database.release();
  }
}
