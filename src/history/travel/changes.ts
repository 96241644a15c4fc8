// Every event in a span of commits.
import { UsageError } from "../../base/errors.ts";
import { optionNames } from "../../base/option-names.ts";
import { toObject } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import type { Row } from "../../sqlite/statement.ts";
import { columnsAt, fromVersionsSql, valuesSql } from "./as-of.ts";
import { conditionSql } from "./condition.ts";
import { type Change, changesBetween } from "./diff.ts";
import { idReader, requireColumn } from "./fields.ts";
import { type DataColumn, type HistoryLayout, requireIds, select } from "./layout.ts";
import { type Point, pointOrNone, pointWithId, stepFrom, type When } from "./points.ts";
import type { Profile } from "./profile.ts";
import { EVENT_KINDS, type EventKind, type Move, type State, Sweep } from "./sweep.ts";
import { labelOf } from "./words/label.ts";

export type { EventKind };

/** Which events to give. A condition is SQL over the item's columns. */
export interface ChangesOptions {
  /** Events after this moment count. With `first`, the default, so do the first commit's. */
  from?: When;
  /** Default: `latest`. */
  to?: When;
  /** Only changes to these columns, and only these values of items that come and go. */
  columns?: readonly string[];
  events?: readonly EventKind[];
  /** Must hold after the event, or for the last values of an item that was removed. */
  where?: string;
  /** Must hold after the event, and not before it. Nothing holds for an item that is absent. */
  becomes?: string;
  /** Only this many of the newest events. */
  last?: number;
  /** Go backwards, reading no more of the history than is asked for. */
  newestFirst?: boolean;
}

/** Something that happened to one item in one commit. */
export interface ChangeEvent {
  commit: Point;
  event: EventKind;
  /** The item's `_id` in the history's tables. */
  item: number;
  /** Its `_item_id`, which is the same in every import. */
  itemId: string;
  /** Its id columns. */
  id: Row;
  label: string;
  /** All of its values: the later ones, unless it was removed. */
  record: Row;
  /** An item that arrives has null for each old value, and one that leaves for each new one. */
  changes: Change[];
}

/** The commits after the first, up to and with the second. */
type Span = [after: Point | undefined, end: Point];

/** Going backwards, the events that are read at a time: at first, and at most. */
const [FIRST_BATCH, LARGEST_BATCH] = [200, 10_000];

const checked = optionNames<ChangesOptions>()(
  "from to columns events where becomes last newestFirst",
);

/** Wrong options throw at once, and not when the first event is asked for. */
export function changesOf(
  layout: HistoryLayout,
  profile: Profile,
  options: ChangesOptions,
): IterableIterator<ChangeEvent> {
  requireIds(layout);
  const { last, newestFirst } = checked(options);
  if (last !== undefined && !(last >= 1)) throw new UsageError("--last must be at least 1.");
  const reader = new EventReader(layout, profile, options);
  const [after, end] = resolveSpan(layout, options);
  if (!end) return [].values();
  if (last === undefined && !newestFirst) return reader.events([after, end]);
  const newest = backwards(layout, [after, end])
    .flatMap((span) => [...reader.events(span)].reverse())
    .take(last ?? Infinity);
  return newestFirst ? newest : [...newest].reverse().values();
}

/** The commits after the first, up to and with the second; undefined lies before all commits. */
export function resolveSpan(
  layout: HistoryLayout,
  { from = "first", to = "latest" }: ChangesOptions,
): (Point | undefined)[] {
  const isFirst = typeof from === "string" && /^first$/i.test(from.trim());
  const [after, end] = [isFirst ? undefined : pointOrNone(layout, from), pointOrNone(layout, to)];
  if (after && after.id > (end?.id ?? 0)) {
    throw new UsageError(`The span runs backwards: it starts at ${after.at}, after its end.`);
  }
  return [after, end];
}

/** A span in pieces, the newest first. */
function* backwards(layout: HistoryLayout, [after, end]: Span): Generator<Span> {
  let [wanted, events] = [FIRST_BATCH, 0];
  const commits = select(
    layout,
    `select commit_id, added + changed + removed, present from _strata_commits
     where namespace = ? and commit_id > ? and commit_id <= ? order by commit_id desc`,
    [layout.namespace.id, after?.id ?? 0, end.id],
  ) as Generator<number[]>;
  for (const [id, happened, present] of commits) {
    // Each piece begins by reading the items that are present, which must not outweigh its events.
    if (events >= Math.max(wanted, present / 4)) {
      const start = pointWithId(layout, id)!;
      yield [start, end];
      [end, events, wanted] = [start, 0, Math.min(wanted * 4, LARGEST_BATCH)];
    }
    events += happened;
  }
  yield [after, end];
}

/** The sweep follows only the conditions. Whole records are read for the events that meet them. */
class EventReader {
  readonly #conditions: string[];
  readonly #kinds: readonly EventKind[];
  readonly #wanted: Set<string> | undefined;
  readonly #cellsSql: string;
  readonly #idOf: ReturnType<typeof idReader>;
  readonly #places: Map<string, number>;

  constructor(
    readonly layout: HistoryLayout,
    readonly profile: Profile,
    readonly options: ChangesOptions,
  ) {
    const { where, becomes, events = [], columns = [] } = options;
    this.#conditions = [
      where === undefined ? "1" : conditionSql(layout, where, "--where"),
      becomes === undefined ? "1" : conditionSql(layout, becomes, "--becomes"),
    ];
    const unknown = events.find((kind) => !EVENT_KINDS.includes(kind));
    if (unknown !== undefined) {
      throw new UsageError(`"${unknown}" is no kind of event.${didYouMean(unknown, EVENT_KINDS)}`);
    }
    this.#kinds = events.length > 0 ? events : EVENT_KINDS;
    if (columns.length > 0) {
      this.#wanted = new Set(columns.map((name) => requireColumn(layout, name).key));
    }
    this.#cellsSql = `select ${[...valuesSql(layout, layout.columns), "i._item_id"].join(", ")}
      ${fromVersionsSql(layout, "select ? as _version_id")}`;
    this.#idOf = idReader(layout);
    this.#places = new Map(layout.columns.map(({ name }, i) => [name, i]));
  }

  *events([after, end]: Span): Generator<ChangeEvent> {
    const { layout } = this;
    // One event's new cells are the next one's old cells.
    const known = new WeakMap<State, SqlValue[]>();
    const cellsOf = (state: State): SqlValue[] => {
      if (!known.has(state)) {
        known.set(state, [...select(layout, this.#cellsSql, [state.version])][0]);
      }
      return known.get(state)!;
    };
    let commit: Point | undefined;
    let columns: { before?: DataColumn[]; after?: DataColumn[] } = {};
    for (const move of new Sweep(layout, this.#conditions, after).moves(end)) {
      if (!this.#accepts(move)) continue;
      if (commit?.id !== move.commit) [commit, columns] = [pointWithId(layout, move.commit)!, {}];
      const { item, kind } = move;
      const [before, now] = [move.before, move.after].map((state) => state && cellsOf(state));
      const cells = (now ?? before)!;
      const shown = now
        ? columns.after ??= this.#columnsAt(commit)
        : columns.before ??= this.#columnsAt(stepFrom(layout, commit, -1)!);
      const values = shown.map(({ name }) => cells[this.#places.get(name)!]);
      let changes = before && now
        ? changesBetween(layout.columns, before, now)
        : shown.map(({ key }, i) => ({
          column: key,
          old: now ? null : values[i],
          new: now ? values[i] : null,
        }));
      if (this.#wanted) changes = changes.filter(({ column }) => this.#wanted!.has(column));
      if (kind === "changed" && changes.length === 0) continue;
      const record = toObject(shown.map(({ key }) => key), values);
      const [itemId, id] = [cells.at(-1) as string, this.#idOf(item, cells)];
      const label = labelOf(this.profile, record);
      yield { commit, event: kind, item, itemId, id, label, record, changes };
    }
  }

  #accepts({ kind, before, after }: Move): boolean {
    if (!this.#kinds.includes(kind) || !(after ?? before)?.values[0]) return false;
    return this.options.becomes === undefined || after?.values[1] === 1 && !before?.values[1];
  }

  /** Under their newest names, by which conditions and `columns` know them too. */
  #columnsAt(point: Point): DataColumn[] {
    const { layout } = this;
    return columnsAt(layout, point).map(({ name }) => layout.columns[this.#places.get(name)!]);
  }
}
