// Turns what a commit did to the records into items, versions and stays.
import { jsonText } from "../../base/json-text.ts";
import type { DataRecord } from "../../base/value.ts";
import { columnName } from "../names.ts";
import type { ImportSummary } from "../options.ts";
import type { Delta } from "../record/file-set.ts";
import { Noise } from "../record/noise.ts";
import type { Shape } from "../record/shape.ts";
import type { RowSettings } from "../settings/settle.ts";
import { TurnoverMap } from "../turnover-map.ts";
import type { Column, Columns } from "./columns.ts";
import { DepartedItems } from "./departed-items.ts";
import { differs, type Item, newItem, noteSources, takeChanges } from "./item.ts";
import { ItemRows } from "./item-rows.ts";
import type { CommitFacts, Store } from "./store.ts";

const HASH_LENGTH = 40;

type Counts = Pick<ImportSummary, "versions" | "returned" | "unidentified">;

export function newCounts(): Counts {
  return { versions: 0, returned: 0, unidentified: 0 };
}

export class ItemStore implements Store {
  /** By the hash of their ids. */
  readonly present = new TurnoverMap<Item>();
  /** For each column, the versions in which nothing else changed. */
  readonly loneChanges = new Map<Column, number>();
  readonly #departed = new DepartedItems();
  readonly #rows: ItemRows;
  readonly #noise: Noise;
  /** By column index: whether it is noise, or what finds the noise inside it. */
  readonly #noiseIn: (Noise | boolean)[] = [];
  #lastItem: number;
  #lastVersion: number;
  /** The first commit since the last flush. Stays that began before it have their rows. */
  #firstUnflushed = Infinity;

  constructor(readonly columns: Columns, readonly options: RowSettings, readonly counts: Counts) {
    this.#noise = new Noise(options.noise);
    this.#rows = new ItemRows(columns);
    this.#lastItem = this.#rows.lastId("item");
    this.#lastVersion = this.#rows.lastId("version");
    for (const item of this.#rows.present()) {
      this.present.set(item.itemId.slice(0, HASH_LENGTH), item);
    }
    if (options.debug) {
      columns.connection.exec(
        'CREATE TABLE IF NOT EXISTS "debug" ("hash" TEXT PRIMARY KEY, "content" TEXT)',
      );
    }
  }

  apply(commit: number, { seen, left }: Delta): CommitFacts {
    this.#firstUnflushed = Math.min(this.#firstUnflushed, commit);
    let [added, changed] = [0, 0];
    for (const { itemId, record, shape, isUnidentified } of seen) {
      if (record === null || shape === null) continue;
      const staying = this.present.get(itemId);
      const item = staying ?? this.#enter(itemId, commit);
      if (isUnidentified && !item.version) this.counts.unidentified++;
      const isChanged = this.#update(item, commit, record, shape);
      if (!staying) added++;
      else if (isChanged) changed++;
    }
    for (const itemId of left) this.#leave(itemId, commit);
    const present = this.present.size;
    return { newest: this.#lastVersion, present, added, changed, removed: left.length };
  }

  /** Whether applying this would do nothing. */
  holds({ seen, left }: Delta): boolean {
    return left.length === 0 && seen.every(({ itemId, record, shape }) => {
      const item = this.present.get(itemId);
      return item && !differs(item, this.columns, shape!, record!.values, this.#noiseOf);
    });
  }

  /** An item that changes often is written once for each transaction, not once for each change. */
  flush(): void {
    this.columns.addPending();
    this.#rows.flushChanged();
    for (const [, item] of this.present.entries()) {
      this.#rows.write(item);
      if (item.since >= this.#firstUnflushed) this.#rows.writeStay(item, null);
    }
    this.#firstUnflushed = Infinity;
  }

  #enter(itemId: string, commit: number): Item {
    const departed = this.#departed.find(itemId);
    const known = departed?.id ?? this.#rows.find(itemId);
    const item = known === undefined
      ? newItem(++this.#lastItem, itemId)
      : this.options.reappearAsNew
      ? newItem(++this.#lastItem, `${itemId}-${this.#rows.timesUsed(itemId) + 1}`)
      : departed ?? this.#rows.load(known);
    if (item.id === known) this.counts.returned++;
    item.since = commit;
    this.present.set(itemId, item);
    return item;
  }

  #leave(itemId: string, commit: number): void {
    const item = this.present.get(itemId)!;
    this.#rows.write(item);
    this.#rows.writeStay(item, commit);
    this.present.delete(itemId);
    this.#departed.add(item);
  }

  /** Returns whether the record makes a new version. */
  #update(item: Item, commit: number, record: DataRecord, shape: Shape): boolean {
    const mayBeNoise = item.version > 0 && this.#noise.names.length > 0;
    if (mayBeNoise && !differs(item, this.columns, shape, record.values, this.#noiseOf)) {
      return false;
    }
    const changed = takeChanges(item, this.columns, shape, record.values);
    if (changed.length === 0 && item.version) return false;
    const version = ++this.#lastVersion;
    const isFirst = !item.version;
    item.version++;
    item.commit = commit;
    if (item.row === "current") item.row = "stale";
    const hash = shape.whole.sha1(record.values);
    this.#rows.writeVersion(version, item, hash, this.#keptColumns(changed));
    this.#rows.writeChanged(version, changed);
    if (!isFirst) {
      noteSources(item, changed, version);
      this.#rows.writeSources(version, item);
      const [lone] = changed;
      if (changed.length === 1) this.loneChanges.set(lone, (this.loneChanges.get(lone) ?? 0) + 1);
    }
    if (this.options.debug) this.#keepForDebugging(hash, record, shape);
    this.counts.versions++;
    return true;
  }

  readonly #noiseOf = ({ index, name }: Column): Noise | boolean =>
    this.#noiseIn[index] ??= this.#noise.isAll(name) || this.#noise.isWithin(name) && this.#noise;

  #keptColumns(changed: Column[]): Column[] {
    const { fullVersions, always } = this.options;
    if (fullVersions) return this.columns.list;
    if (!always?.length) return changed;
    return changed.concat(always.flatMap((key) => this.columns.find(columnName(key)) ?? []));
  }

  #keepForDebugging(hash: string, { values }: DataRecord, { fields }: Shape): void {
    const whole = new Map(fields.map(({ name, at }) => [name, values[at]]));
    const content = jsonText(whole, { sortKeys: true, ascii: true });
    this.columns.writes.run("insert or replace into debug values (?, ?)", [hash, content]);
  }
}
