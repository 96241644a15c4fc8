// Completes git-history's rows from the records that they were made from. It kept no presence, left
// dropped keys their old values, and let SQLite convert values to a column's type.
import { isIdentical } from "../cells.ts";
import { quotedTables } from "../names.ts";
import type { Delta } from "../record/file-set.ts";
import type { Sighting } from "../record/file-version.ts";
import type { Columns } from "./columns.ts";
import { type Item, newItem, noteSources, takeChanges } from "./item.ts";
import { ItemRows } from "./item-rows.ts";
import type { CommitFacts } from "./store.ts";

interface LegacyVersion {
  id: number;
  item: number;
  itemId: string;
}

export class LegacyItems {
  readonly #rows: ItemRows;
  /** Every item that has had a version so far, with its true values. */
  readonly #items = new Map<string, Item>();
  readonly #present = new Set<Item>();
  readonly #inFile = new Map<string, Sighting>();
  readonly #versionsByCommit: Map<number, LegacyVersion[]>;
  #newest = 0;

  constructor(readonly columns: Columns) {
    this.#rows = new ItemRows(columns);
    const { item, version } = quotedTables(columns.namespace.name);
    const versions = columns.connection.iterate<LegacyVersion & { commit: number }>(
      `select v._id as id, v._item as item, i._item_id as itemId, v._commit as "commit"
       from ${version} v join ${item} i on i._id = v._item order by v._id`,
    );
    this.#versionsByCommit = Map.groupBy(versions, ({ commit }) => commit);
  }

  /** Undefined if the commit has a version of an item that its file does not hold. */
  apply(commit: number, { seen, left }: Delta): CommitFacts | undefined {
    for (const sighting of seen) this.#inFile.set(sighting.itemId, sighting);
    for (const itemId of left) this.#inFile.delete(itemId);
    const versions = this.#versionsByCommit.get(commit) ?? [];
    if (versions.some(({ itemId }) => !this.#inFile.has(itemId))) return undefined;
    const facts = { added: 0, changed: 0, removed: 0 };
    for (const version of versions) facts.changed += this.#follow(version, commit) ? 1 : 0;
    for (const { itemId } of [...seen, ...versions]) {
      const item = this.#items.get(itemId);
      if (!item || this.#present.has(item)) continue;
      item.since = commit;
      this.#present.add(item);
      facts.added++;
    }
    for (const itemId of left) {
      const item = this.#items.get(itemId);
      if (!item || !this.#present.delete(item)) continue;
      this.#rows.writeStay(item, commit);
      facts.removed++;
    }
    return { ...facts, newest: this.#newest, present: this.#present.size };
  }

  finish(): void {
    for (const item of this.#items.values()) this.#rows.write({ ...item, row: "stale" });
    for (const item of this.#present) this.#rows.writeStay(item, null);
  }

  /** Returns whether a value of an item that was present has changed. */
  #follow(version: LegacyVersion, commit: number): boolean {
    const { connection, namespace } = this.columns;
    const { record, shape } = this.#inFile.get(version.itemId)!;
    const item = this.#items.get(version.itemId) ?? newItem(version.item, version.itemId);
    this.#items.set(version.itemId, item);
    const changed = takeChanges(item, this.columns, shape!, record!.values);
    const stored = this.#rows.versionCells(version.id);
    for (const { id, index } of changed) {
      if (isIdentical(stored[index], item.cells[index])) continue;
      connection.run(
        "insert into _strata_corrections (namespace, version, column_id, value) values (?, ?, ?, ?)",
        [namespace.id, version.id, id, item.cells[index]],
      );
    }
    if (item.version > 0) noteSources(item, changed, version.id);
    this.#rows.writeSources(version.id, item);
    item.version++;
    item.commit = commit;
    this.#newest = version.id;
    return changed.length > 0 && this.#present.has(item);
  }
}
