import { PageError } from "./page-error.ts";
import { type Changes, withQuery } from "./urls.ts";

/** Where a page is, and what its parameters ask for. */
export class Address {
  constructor(readonly path: string, readonly query: URLSearchParams) {}

  /** This page with other parameters, starting again from its first row. */
  link(changes: Changes = {}): string {
    return withQuery(this.path, { _next: null, ...changes }, this.query);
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
}
