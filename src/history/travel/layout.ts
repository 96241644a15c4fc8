// What time travel needs to know about one history, read once.
import { StrataError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { columnNames } from "../../tables/introspect.ts";
import { DEFAULT_NAMESPACE, isDataColumn, keyName } from "../names.ts";
import { findNamespace, hasCorrections, namespaceNames, type Settings } from "../namespace.ts";
import { idsVary } from "../settings/decisions.ts";
import type { ViewSource } from "../store/views.ts";

export interface DataColumn {
  id: number;
  name: string;
  /** Its name in the file, which differs if that name is reserved. */
  key: string;
}

export interface HistoryLayout extends ViewSource {
  connection: Connection;
  settings: Settings;
  columns: DataColumn[];
  /** False if every record of every version is a row of its own. */
  hasItems: boolean;
  /** Whether `1.0` is read as a WholeFloat. */
  exact: boolean;
}

/** With no name: `item`, or else the database's only history. */
export function loadLayout(
  connection: Connection,
  wanted: string | undefined,
  exact: boolean,
): HistoryLayout {
  const names = namespaceNames(connection);
  const name = wanted ?? (names.length === 1 ? names[0] : DEFAULT_NAMESPACE);
  const stored = findNamespace(connection, name);
  if (!stored?.settings) {
    throw new StrataError(whyMissing(connection, name, names, stored?.last !== undefined));
  }
  const { id, settings } = stored;
  const { ids } = settings.identity;
  const all = columnNames(connection, name);
  const hasItems = all.includes("_item_id");
  const present = all.filter(isDataColumn);
  const registered = !hasItems
    ? present.map((name) => ({ id: 0, name }))
    : connection.all<{ id: number; name: string }>(
      "select id, name from columns where namespace = ? order by id",
      [id],
    );
  const columns = registered
    .filter(({ name }) => present.includes(name))
    .map((column) => ({ ...column, key: keyName(column.name) }));
  return {
    connection,
    namespace: { id, name },
    settings,
    columns,
    ids,
    idsVary: idsVary(settings.identity),
    hasItems,
    exact,
    hasCorrections: hasCorrections(connection, id),
  };
}

function whyMissing(
  connection: Connection,
  name: string,
  names: string[],
  hasCommits: boolean,
): string {
  if (hasCommits) {
    return `git-history made "${name}", so it does not say when items were present. ` +
      "Run strata history on this database once, with the options that git-history had.";
  }
  if (names.length === 0) {
    return `${connection.path} holds no history. Make one with strata history or strata snapshot.`;
  }
  return `${connection.path} has no history named "${name}".${didYouMean(name, names)} ` +
    `Choose one with -n: ${names.join(", ")}.`;
}

export function requireIds({ hasItems, namespace }: HistoryLayout): void {
  if (hasItems) return;
  throw new StrataError(
    `"${namespace.name}" was imported with no --id, so it has records but no items to follow. ` +
      "Import it again with --id COLUMN --rebuild.",
  );
}

/** A query's rows as arrays. */
export function select(
  { connection, exact }: HistoryLayout,
  sql: string,
  params?: SqlValue[],
): Generator<SqlValue[]> {
  return connection.read(sql, params, (statement) => {
    statement.exact = exact;
    return statement.arrays(params);
  });
}
