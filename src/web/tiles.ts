// Maps have tiles only if the site was given a source for them.
import { UsageError } from "../base/errors.ts";
import { type Content, html } from "./views/html.ts";

export interface Tiles {
  /** Where maps get their tiles, with `{z}`, `{x}` and `{y}`. */
  tileUrl?: string;
  /** Whom a map thanks for them, as plain text. Default: their host. */
  tileCredit?: string;
}

/** The tiles' server as a source of a content security policy, if the URL is one for tiles. */
export function tileSource(tileUrl: string): string | undefined {
  const [, scheme, host] = /^(https?:\/\/)([\w.{}-]+(?::\d+)?)\/.*\{z\}/i.exec(tileUrl) ?? [];
  return host && scheme + host.replace(/^.*\{s\}[^.]*/, "*");
}

export function checkTiles({ tileUrl, tileCredit }: Tiles): void {
  if (tileUrl === undefined) {
    if (tileCredit !== undefined) throw new UsageError("--tile-credit needs --tile-url.");
  } else if (tileSource(tileUrl) === undefined) {
    throw new UsageError("--tile-url must be an http or https URL with {z}, {x} and {y} in it.");
  }
}

/** For the `<head>`, where browser/map/base-map.ts looks. */
export function tileTags({ tileUrl, tileCredit }: Tiles): Content {
  return tileUrl && html`<meta name="tiles" content="${tileUrl}" data-credit="${tileCredit}">`;
}
