import { isIP } from "node:net";

/** Sources to allow besides the usual ones, by directive. */
export type Policy = Partial<Record<"img-src" | "style-src" | "media-src", string[]>>;

const BASE_POLICY: Record<string, string[]> = {
  "default-src": ["'none'"],
  "script-src": ["'self'"],
  "connect-src": ["'self'"],
  "style-src": ["'self'"],
  "img-src": ["'self'", "data:"],
  "media-src": ["'self'"],
  "form-action": ["'self'"],
  "base-uri": ["'none'"],
  "frame-ancestors": ["'none'"],
};

export function contentSecurityPolicy(extra: Record<string, string[]> = {}): string {
  return Object.entries(BASE_POLICY)
    .map(([directive, sources]) => [directive, ...sources, ...extra[directive] ?? []].join(" "))
    .join("; ");
}

/** On every response that does not set its own. */
export const DEFAULT_HEADERS: Record<string, string> = {
  "cache-control": "no-cache",
  "content-security-policy": contentSecurityPolicy(),
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

export function isLoopback(host: string): boolean {
  return /^(127(\.\d+){3}|\[?::1\]?|(.+\.)?localhost)$/i.test(host);
}

/**
 * Whether a Host header names this server. Any other name may be one that a hostile page has
 * pointed at our address, in order to read our answers (DNS rebinding).
 */
export function isOwnHost(header: string, listening: string, allowed: readonly string[]): boolean {
  const host = /^(\[[\da-f:.]+\]|[\w.-]+)(:\d+)?$/i.exec(header)?.[1].toLowerCase();
  if (host === undefined) return false;
  if (isLoopback(host) || [listening, ...allowed].some((name) => name.toLowerCase() === host)) {
    return true;
  }
  return !isLoopback(listening) && isIP(host.replace(/^\[|\]$/g, "")) !== 0;
}

/** Such a page could not read our answer, but it could make us work and time how long we take. */
export function isSentByOtherSite(headers: Headers): boolean {
  return headers.get("sec-fetch-site") === "cross-site" &&
    headers.get("sec-fetch-dest") !== "document";
}
