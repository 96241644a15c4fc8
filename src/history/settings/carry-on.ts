// Keeps a rerun from mixing two meanings of "the same item" in one namespace.
import { StrataError } from "../../base/errors.ts";
import { shellWord } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { columnNames } from "../../tables/introspect.ts";
import { columnName, fold } from "../names.ts";
import type { Settings, StoredNamespace } from "../namespace.ts";
import { OutdatedError } from "../options.ts";
import { asFlags } from "./arguments.ts";
import { type Decisions, hasItems, inEffect, type Rename } from "./decisions.ts";
import { newestName, withNames, withRenames } from "./renamed.ts";

/** The wanted decisions as they apply to what is stored. Renames that were made stay made. */
export function carriedOn(
  connection: Connection,
  namespace: StoredNamespace | undefined,
  given: Decisions,
): Decisions {
  if (!namespace?.settings) return withNames(given, (name) => newestName(name, given.renames));
  const { name, settings: { identity, bookmark } } = namespace;
  const added = given.renames?.filter((rename) => !isAmong(identity.renames, rename)) ?? [];
  const stored = withRenames(identity, added);
  const { renames } = stored;
  const wanted = { ...withNames(given, (name) => newestName(name, renames)), renames };
  const paths = bookmark.paths?.filter((path) => path !== "") ?? [];
  const places = [wanted.path, ...wanted.alsoAt ?? []];
  if (wanted.path !== undefined && paths.length > 0 && !paths.some((at) => places.includes(at))) {
    const [was, now] = [paths[0], wanted.path].map((path) => `--path ${shellWord(path)}`);
    const moved = `If the records have moved, add --also-at ${shellWord(paths[0])}. Otherwise use`;
    throw otherOptionsError(name, was, now, moved);
  }
  // A column that was never stored can be treated in any way: nothing that is there changes.
  const known = new Set(columnNames(connection, name).map(fold));
  const matters = (was: readonly string[] = [], now: readonly string[] = []): string[] =>
    now.filter((key) =>
      was.map(fold).includes(fold(key)) || known.has(fold(columnName(key))) ||
      known.has(fold(key.split(".")[0]))
    );
  const telling = {
    ...wanted,
    ignore: matters(stored.ignore, wanted.ignore),
    noise: matters(stored.noise, wanted.noise),
    numbers: matters(stored.numbers, wanted.numbers),
  };
  if (fold(fixedFlags(stored)) === fold(fixedFlags(telling))) return { ...wanted, ids: stored.ids };
  throw otherOptionsError(name, fixedFlags(stored), fixedFlags(wanted));
}

function isAmong(renames: readonly Rename[] = [], rename: Rename): boolean {
  return renames.some((other) => other.every((name, i) => fold(name) === fold(rename[i])));
}

function otherOptionsError(
  namespace: string,
  stored: string,
  wanted: string,
  use = "Use",
): StrataError {
  return new OutdatedError(
    "its options have changed",
    `The namespace "${namespace}" was imported with ${stored}, but this run has ${wanted}.\n` +
      `${use} the same options, choose another --namespace, or start it again with --rebuild.`,
  );
}

/** @param stored absent if git-history made the namespace */
export function otherSourceError(
  namespace: string,
  stored: Settings | undefined,
  wanted: string,
): StrataError {
  const held = stored?.file === null
    ? "snapshots"
    : `the history of ${stored?.file || "other files"}`;
  const follow = stored?.kind === "file" && wanted !== "snapshots"
    ? "add --follow if the file was renamed, "
    : "";
  return new StrataError(
    `The namespace "${namespace}" holds ${held}, not ${wanted || "."}.\n` +
      `Choose another --namespace, ${follow}or replace it with --rebuild.`,
  );
}

function fixedFlags(decisions: Decisions): string {
  const inOrder = Object.entries(inEffect(decisions, "fixed")).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.toSorted((a, b) => fold(`${a}`) < fold(`${b}`) ? -1 : 1) : value,
  ]);
  const flags = asFlags(Object.fromEntries(inOrder));
  return hasItems(decisions) ? flags : `no --id ${flags}`.trim();
}
