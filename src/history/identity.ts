// Keeps a rerun from mixing two meanings of "the same item" in one namespace.
import { StrataError, UsageError } from "../base/errors.ts";
import { shellWord } from "../base/wording.ts";
import { columnNames } from "../tables/introspect.ts";
import type { Connection } from "../sqlite/connection.ts";
import { columnName, fold } from "./names.ts";
import type { Identity, Settings, StoredNamespace } from "./namespace.ts";
import type { ImportOptions } from "./options.ts";

function identityOf(options: ImportOptions): Identity {
  const ignoredId = options.ids?.find((id) => options.ignore?.map(fold).includes(fold(id)));
  if (ignoredId !== undefined) {
    throw new UsageError(`"${ignoredId}" cannot be both an --id and ignored.`);
  }
  return {
    ids: [...new Map(options.ids?.map((id) => [fold(id), id])).values()],
    ignore: [...options.ignore ?? []],
    reappearAsNew: options.reappearAsNew ?? false,
    fullVersions: options.fullVersions ?? false,
    firstParent: options.firstParent ?? false,
    flatten: options.flatten ?? false,
    types: options.types?.map(([column, type]) => `${column} ${type}`) ?? [],
  };
}

/** The identity to go on with: the wanted one, with the ids spelled as they were hashed. */
export function continueIdentity(
  connection: Connection,
  namespace: StoredNamespace | undefined,
  options: ImportOptions,
): Identity {
  const wanted = identityOf(options);
  const stored = namespace?.settings?.identity;
  if (!stored) return wanted;
  const paths = namespace.settings?.bookmark.paths?.filter((path) => path !== "") ?? [];
  if (options.path !== undefined && paths.length > 0 && !paths.includes(options.path)) {
    const [was, now] = [paths[0], options.path].map((path) => `--path ${shellWord(path)}`);
    throw otherOptionsError(namespace.name, was, now);
  }
  // Ignoring a column that was never stored changes nothing that is there.
  const known = new Set(columnNames(connection, namespace.name).map(fold));
  const wasIgnored = new Set(stored.ignore.map(fold));
  const ignore = wanted.ignore.filter((key) =>
    wasIgnored.has(fold(key)) || known.has(fold(columnName(key)))
  );
  if (fold(asFlags(stored)) === fold(asFlags({ ...wanted, ignore }))) {
    return { ...wanted, ids: stored.ids };
  }
  throw otherOptionsError(namespace.name, asFlags(stored), asFlags(wanted));
}

function otherOptionsError(namespace: string, stored: string, wanted: string): StrataError {
  return new StrataError(
    `The namespace "${namespace}" was imported with ${stored}, but this run has ${wanted}.\n` +
      "Use the same options, choose another --namespace, or start it again with --rebuild.",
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
  const mayBeRenamed = stored?.kind === "file" && wanted !== "snapshots";
  return new StrataError(
    `The namespace "${namespace}" holds ${held}, not ${
      wanted || "."
    }.\nChoose another --namespace, ` +
      `${
        mayBeRenamed ? "add --follow if the file was renamed, " : ""
      }or replace it with --rebuild.`,
  );
}

function asFlags(identity: Identity): string {
  const each = (flag: string, values: string[], quote = shellWord): string[] =>
    values.toSorted((a, b) => fold(a) < fold(b) ? -1 : 1).map((value) => `${flag} ${quote(value)}`);
  return [
    ...identity.ids.length > 0 ? each("--id", identity.ids) : ["no --id"],
    ...each("--ignore", identity.ignore),
    ...each("--type", identity.types, String),
    identity.reappearAsNew && "--reappear-as-new",
    identity.fullVersions && "--full-versions",
    identity.firstParent && "--first-parent",
    identity.flatten && "--flatten",
  ].filter(Boolean).join(" ");
}
