// A repository's folder is stored as the way to it from the database, so that both can move
// together, and a published database tells nothing of its maker's machine.
import { statOrNull } from "../../base/stat.ts";

const ABSOLUTE = /^([\\/]|[a-z]:[\\/])/i;

/** @param origin a URL, which is kept as it is, or an absolute path */
export function repoToStore(database: string, origin: string): string {
  const folder = folderOf(database);
  if (!ABSOLUTE.test(origin) || folder === undefined) return origin;
  const [from, to] = [folder, origin].map((path) => path.split(/[\\/]/).filter(Boolean));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  if (shared === 0 && Deno.build.os === "windows") return origin;
  const up = from.slice(shared).map(() => "..");
  return [...up.length > 0 ? up : ["."], ...to.slice(shared)].join("/");
}

/** Undefined if the folder is no longer there, or has become one outside any repository. */
export function repoFrom(database: string, stored: string | undefined): string | undefined {
  if (stored === undefined || !/^\.\.?(\/|$)/.test(stored)) return stored;
  const path = `${folderOf(database) ?? "."}/${stored}`;
  const isThere = statOrNull(path)?.isFile || statOrNull(`${path}/.git`) ||
    statOrNull(`${path}/HEAD`);
  return isThere ? path : undefined;
}

function folderOf(database: string): string | undefined {
  if (!statOrNull(database)) return undefined;
  return Deno.realPathSync(database).replace(/[\\/][^\\/]*$/, "");
}
