// The histories in a database, and where their pages are.
import type { SqlValue } from "../../base/value.ts";
import { findNamespace, namespaceNames } from "../../history/namespace.ts";
import type { ServedDatabase } from "../served-database.ts";
import { encodeKey } from "../table/keys.ts";
import { pathTo } from "../urls.ts";

export interface ServedHistory {
  database: ServedDatabase;
  /** The namespace. */
  name: string;
  href: string;
  /** It was imported with ids, so its records have lives. */
  tracksItems: boolean;
}

export function historiesOf(database: ServedDatabase): ServedHistory[] {
  return database.remember("histories", () =>
    namespaceNames(database.connection).map((name) => ({
      database,
      name,
      href: `${database.href}/-/history${pathTo(name)}`,
      tracksItems: findNamespace(database.connection, name)!.settings!.identity.ids.length > 0,
    })));
}

/** The history whose items are this table's rows. */
export function historyOfTable(database: ServedDatabase, table: string): ServedHistory | undefined {
  return historiesOf(database).find(({ name }) => name === table);
}

export function itemHref(history: ServedHistory, item: SqlValue): string {
  return `${history.href}/items/${encodeKey([item])}`;
}
