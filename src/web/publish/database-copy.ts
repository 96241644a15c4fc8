// The database that a site offers. If the site leaves anything out, it is made anew from what the
// site shows: any other table, an index or a hash could hold what was left out.
import { namespaceTables, quotedTables } from "../../history/names.ts";
import { saveSettings, type Settings } from "../../history/namespace.ts";
import { type LayoutEntry, storedName } from "../../history/store/layout-entry.ts";
import { addColumns, declareTypes } from "../../history/store/redefine.ts";
import { createNamespace } from "../../history/store/schema.ts";
import { CORRECTIONS_SCHEMA } from "../../history/store/upgrade.ts";
import { updateViews } from "../../history/store/views.ts";
import { findField } from "../../history/travel/fields.ts";
import type { HistoryLayout } from "../../history/travel/layout.ts";
import { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { columnsOf } from "../../tables/introspect.ts";

interface Shown {
  layout: HistoryLayout;
  hidesColumns: boolean;
}

/** Returns the path of the copy. Without `shown` it has everything. */
export function copyDatabase(
  connection: Connection,
  scratch: (name: string) => string,
  shown?: Shown[],
): string {
  const [whole, part] = [scratch("whole.db"), scratch("part.db")];
  connection.run("vacuum into ?", [whole]);
  if (!shown) return whole;
  using copy = new Connection(part);
  copy.exec("pragma foreign_keys = off");
  copy.run("attach ? as whole", [whole]);
  copy.transaction(() => shown.forEach((history) => copyHistory(copy, history)));
  return part;
}

function copyHistory(copy: Connection, { layout, hidesColumns }: Shown): void {
  const { namespace: { id: from, name }, hasItems, columns } = layout;
  const id = createNamespace(copy, name, hasItems);
  const copyRows = (table: string, list: string, condition = "1"): void =>
    copy.exec(
      `insert into main.${table} (namespace, ${list})
       select ${id}, ${list} from whole.${table} where namespace = ${from} and ${condition}`,
    );
  copyRows("commits", "id, hash, commit_at");
  copyRows("_strata_commits", "commit_id, seconds, newest, present, added, changed, removed");
  copyLayouts(copy, layout, id);
  const settings = publicSettings(layout, hidesColumns);
  saveSettings(copy, id, settings);
  if (!hasItems) return copyData(copy, layout, name, { _commit: "_commit" });

  const [plain, { presence, changed }] = [namespaceTables(name), quotedTables(name)];
  const kept = `in (${columns.map(({ id }) => id)})`;
  copyRows("columns", "id, name", `id ${kept}`);
  copyRows("_strata_sources", "version, sources");
  if (layout.hasCorrections) {
    copy.exec(CORRECTIONS_SCHEMA);
    copyRows("_strata_corrections", "version, column_id, value", `column_id ${kept}`);
  }
  // Guesses at a hidden value could be checked against a hash.
  const [_item_id, _item_full_hash] = hidesColumns
    ? ["_id", "null"]
    : ["_item_id", "_item_full_hash"];
  copyData(copy, layout, plain.item, { _id: "_id", _item_id, _commit: "_commit" });
  const own = { _id: "_id", _item: "_item", _version: "_version", _commit: "_commit" };
  copyData(copy, layout, plain.version, { ...own, _item_full_hash });
  copy.exec(`
    insert into main.${presence} select _item, _from_commit, _to_commit from whole.${presence};
    insert into main.${changed} select item_version, "column" from whole.${changed} where "column" ${kept}`);
  updateViews(copy, { ...layout, namespace: { id, name }, ids: settings.identity.ids });
}

/** `own` has the SQL for each of strata's own columns. Types come last, so that they alter no value. */
function copyData(
  copy: Connection,
  layout: HistoryLayout,
  table: string,
  own: Record<string, string>,
): void {
  const names = layout.columns.map(({ name }) => name);
  addColumns(copy, table, names.map((name) => ({ name, type: "" })));
  copy.exec(
    `insert into main.${quoteName(table)} (${quoteNames([...Object.keys(own), ...names])})
     select ${[...Object.values(own), ...names.map(quoteName)]} from whole.${quoteName(table)}`,
  );
  const declared = columnsOf(layout.connection, table).filter(({ name }) => names.includes(name));
  for (const [type, some] of Map.groupBy(declared, ({ type }) => type)) {
    declareTypes(copy, table, some.map(({ name }) => name), type);
  }
}

function copyLayouts(copy: Connection, { namespace, columns }: HistoryLayout, id: number): void {
  const names = new Set(columns.map(({ name }) => name));
  const rows = copy.all<{ commit_id: number; layout: string }>(
    "select commit_id, layout from whole._strata_commits where namespace = ? and layout is not null",
    [namespace.id],
  );
  for (const { commit_id, layout } of rows) {
    const entries = (JSON.parse(layout) as LayoutEntry[]).filter((entry) =>
      names.has(storedName(entry))
    );
    copy.run(
      "update main._strata_commits set layout = ? where namespace = ? and commit_id = ?",
      [JSON.stringify(entries), id, commit_id],
    );
  }
}

/** Only what reading needs. With columns missing, no import could carry it on, so it names no file. */
function publicSettings(layout: HistoryLayout, hidesColumns: boolean): Settings {
  const { settings, hasItems } = layout;
  if (!hidesColumns) return settings;
  const { ids, noise, looseIds, fullVersions } = settings.identity;
  const isShown = (name: string): boolean => findField(layout, name) !== undefined;
  const keptIds = ids.every(isShown) ? ids : [];
  const idFromContent = hasItems && keptIds.length === 0;
  const identity = {
    ids: keptIds,
    idFromContent,
    noise: noise?.filter(isShown),
    looseIds,
    fullVersions,
  };
  return { kind: "file", file: null, identity, origin: {}, bookmark: {} };
}
