import { optionNames } from "../../base/option-names.ts";
import { toObject } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Row } from "../../sqlite/statement.ts";
import { connectionOf, type HistoryDatabase, namespaceNames } from "../namespace.ts";
import { asOfSql, namedAt, saveAsOf } from "./as-of.ts";
import { type ChangeEvent, changesOf, type ChangesOptions } from "./changes.ts";
import { type ColumnChoice, type Diff, diffPoints, narrowed } from "./diff.ts";
import { requireColumn, withoutColumns } from "./fields.ts";
import { loadProfile, type Profile } from "./profile.ts";
import { unseenSpan } from "./seen.ts";
import { type Series, seriesOf, type SeriesOptions } from "./series/series.ts";
import { findItems, type Found, searchItems } from "./find.ts";
import { type Blame, blameOf, type ItemEvent, lifeOf } from "./item.ts";
import { type HistoryLayout, loadLayout, select } from "./layout.ts";
import {
  type Point,
  pointOrNone,
  resolvePoint,
  selectPoints,
  stepFrom,
  type When,
} from "./points.ts";
import { labelOf } from "./words/label.ts";

/** Which history to read, and how. */
export interface HistoryOptions {
  /** Default: `item`, or else the database's only history. */
  namespace?: string;
  /** Give `1.0` as a WholeFloat, and not as the number 1. */
  exact?: boolean;
  /** The column that people call an item by. Default: chosen from the data. */
  label?: string;
  /** Columns to read the history without, as if the file had never had them. */
  exclude?: readonly string[];
}

/**
 * Time travel over what `importHistory` or `recordSnapshot` stored. It needs only the database.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Database, History, recordSnapshot } from "@strata/strata";
 *
 * using db = new Database(":memory:");
 * await recordSnapshot(db, '[{"id": 1, "acres": 10}]', { ids: ["id"], at: "2024-07-01" });
 * await recordSnapshot(db, '[{"id": 1, "acres": 250}]', { ids: ["id"], at: "2024-07-02" });
 *
 * const history = new History(db);
 * assert.deepEqual([...history.asOf("2024-07-01")], [{ id: 1, acres: 10 }]);
 * assert.deepEqual(history.diff("first", "latest").changed[0].changes, [
 *   { column: "acres", old: 10, new: 250 },
 * ]);
 * ```
 */
export class History {
  readonly #layout: HistoryLayout;
  #profile: Profile | undefined;

  constructor(database: HistoryDatabase, options: HistoryOptions = {}) {
    optionNames<HistoryOptions>()("namespace exact label exclude")(options);
    const { namespace, exact = false, label, exclude = [] } = options;
    const layout = loadLayout(connectionOf(database), namespace, exact);
    for (const name of exclude) requireColumn(layout, name);
    this.#layout = withoutColumns(layout, exclude);
    if (label !== undefined) this.#profile = loadProfile(this.#layout, label);
  }

  /** The namespaces of a database's histories. */
  static names(database: HistoryDatabase): string[] {
    return namespaceNames(connectionOf(database));
  }

  get namespace(): string {
    return this.#layout.namespace.name;
  }

  /** The file, folder or glob, from the top of its repository; null for snapshots. */
  get file(): string | null {
    return this.#layout.settings.file;
  }

  /** Whether records are followed as items. If not, only `asOf`, `log` and `series` work. */
  get hasItems(): boolean {
    return this.#layout.hasItems;
  }

  /** What the columns are good for: labels, measures, groups and times. */
  get profile(): Profile {
    return this.#profile ??= loadProfile(this.#layout);
  }

  /** What people call the item that has these values. */
  label(record: Row): string {
    return labelOf(this.profile, record);
  }

  /** The columns that identify an item. */
  get ids(): readonly string[] {
    return this.#layout.ids;
  }

  /** The columns that the file had at a moment, in its order; by default, all it has ever had. */
  columns(when?: When): string[] {
    const { columns } = this.#layout;
    return (when ? namedAt(this.#layout, this.at(when)) : columns).map(({ key }) => key);
  }

  /** The commit that was the newest at a moment. A bare date means its end, in UTC. */
  at(when: When): Point {
    return resolvePoint(this.#layout, when);
  }

  /** The commit some steps after another, or before it if `steps` is negative. */
  step(when: When, steps: number): Point | undefined {
    return stepFrom(this.#layout, this.at(when), steps);
  }

  /** Every commit, oldest first; or only the `last` few. */
  log({ last }: { last?: number } = {}): Point[] {
    if (last === undefined) return selectPoints(this.#layout, "1", "");
    return selectPoints(this.#layout, "1", "desc limit ?", [last]).reverse();
  }

  /** The records as they were, in the order in which their items first appeared. */
  asOf(when: When): IterableIterator<Row> {
    const point = this.at(when);
    const keys = this.columns(point);
    return select(this.#layout, asOfSql(this.#layout, point)).map((row) => toObject(keys, row));
  }

  /** The same as a query with no parameters. With `withId`, the item's `_id` comes first. */
  asOfSql(when: When, { withId = false }: { withId?: boolean } = {}): string {
    return asOfSql(this.#layout, this.at(when), withId);
  }

  /** Keep the records as they were in a new table, and return their number. */
  saveAsOf(when: When, table: string): number {
    return saveAsOf(this.#layout, this.at(when), table);
  }

  /** What was added, removed and changed. Before the first commit there were no items. */
  diff(from: When, to: When, choice: ColumnChoice = {}): Diff {
    const layout = this.#layout;
    const [before, after] = [from, to].map((when) => pointOrNone(layout, when));
    return narrowed(layout, diffPoints(layout, before, after), choice);
  }

  /** Totals of the items that were present at the end of each period. */
  series(options: SeriesOptions = {}): Series {
    return seriesOf(this.#layout, options);
  }

  /** Keep a series in a new table, and return its number of rows. */
  async saveSeries(series: Series, table: string): Promise<number> {
    return (await import("./series/save.ts")).saveSeries(this.#layout.connection, series, table);
  }

  /**
   * Give `show` the events that no earlier call with this name has passed. The database remembers
   * them once `show` has returned.
   */
  async sinceLast<T>(
    name: string,
    show: (events: IterableIterator<ChangeEvent>) => T | Promise<T>,
    options: ChangesOptions = {},
  ): Promise<T> {
    using transaction = this.#layout.connection.begin();
    const { span, remember } = unseenSpan(this.#layout, name, options);
    const result = await show(this.changes({ ...options, ...span }));
    remember();
    transaction.commit();
    return result;
  }

  /** Every event in a span, oldest first. By default, the span is the whole history. */
  changes(options: ChangesOptions = {}): IterableIterator<ChangeEvent> {
    return changesOf(this.#layout, this.profile, options);
  }

  /**
   * The `_id`s of the items with these id values, oldest first. There are several if an id was
   * reused, or was once a number and later text. Throws a NotFoundError if there is none.
   */
  find(...ids: SqlValue[]): number[] {
    return findItems(this.#layout, ids);
  }

  /**
   * As `find`, and failing that, the item that has this label or whose id begins so. Throws a
   * NotFoundError if there is none, and one that lists them if there are several.
   */
  search(...words: string[]): Found {
    return searchItems(this.#layout, () => this.profile, words);
  }

  /** All that happened to the item with this `_id`, oldest first. */
  life(item: number): ItemEvent[] {
    return lifeOf(this.#layout, item);
  }

  /** Each of the item's values, with the commit that set it. */
  blame(item: number, when: When = "latest"): Blame[] {
    return blameOf(this.#layout, item, this.at(when));
  }
}
