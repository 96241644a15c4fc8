// What --repo names: a folder to read where it is, or something that must be cloned first.
import { statOrNull } from "../base/stat.ts";

/** Whether git would reach `repo` through a transport: a URL, `host:path` or a bundle file. */
export function needsClone(repo: string): boolean {
  const found = statOrNull(repo);
  if (found) return found.isFile && isBundle(repo);
  const isDrive = Deno.build.os === "windows" && /^[a-z]:/i.test(repo);
  return /^[^/\\]+:/.test(repo) && !isDrive;
}

function isBundle(path: string): boolean {
  using file = Deno.openSync(path);
  const start = new Uint8Array(16);
  file.readSync(start);
  return /^# v\d git bundle/.test(String.fromCharCode(...start));
}

/** The address as it may be stored and shown. Only ssh needs its user; elsewhere that may be a token. */
export function withoutSecrets(address: string): string {
  const match = /^((?:[\w+.-]+::)?([\w+.-]+):\/\/)(?:([^/]*)@)?(.*)$/s.exec(address);
  if (!match) return address;
  const [, start, scheme, login, rest] = match;
  if (/ssh/i.test(scheme)) return start + (login ? `${login.split(":")[0]}@` : "") + rest;
  if (/^file$/i.test(scheme)) return start + rest;
  // A password with a bare slash makes no valid URL, but is a secret all the same.
  const place = /^[^/[]*:(?!\d*(\/|$)).*@/s.test(rest) ? rest.replace(/^.*@/s, "") : rest;
  return start + place.replace(/[?#].*/s, "");
}

/** `text` without anything that `withoutSecrets` takes from `address`. */
export function hideSecrets(text: string, address: string): string {
  const shown = withoutSecrets(address);
  const secrets = address.split(/[/:@?#&=]/).filter((part) => !shown.includes(part));
  return secrets.reduce(
    (rest, secret) => rest.replaceAll(secret, "***"),
    text.replaceAll(address, () => shown),
  );
}
