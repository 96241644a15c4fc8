// One pass over all that happened between two commits. It reads each version and each stay once.
import type { SqlValue } from "../../base/value.ts";
import { quotedTables } from "../names.ts";
import { fromVersionsSql, newestAt, presentSql } from "./as-of.ts";
import { type HistoryLayout, select } from "./layout.ts";
import type { Point } from "./points.ts";

export const EVENT_KINDS = ["added", "changed", "removed", "returned"] as const;

/** `returned` is an item that had left, and came back. */
export type EventKind = typeof EVENT_KINDS[number];

/** One version of an item. */
export interface State {
  /** The id of its version row. */
  version: number;
  /** Of the sweep's expressions. */
  values: SqlValue[];
}

export interface Move {
  commit: number;
  item: number;
  kind: EventKind;
  /** Absent for an item that arrives. */
  before?: State;
  /** Absent for an item that leaves. */
  after?: State;
}

/** Follows some SQL expressions over `v`, `i` and `s`, for every item that is present. */
export class Sweep {
  /** By item. It is up to date with the last move that was given. */
  readonly present = new Map<number, State>();
  readonly #selected: string;

  /** @param start the commit to begin after; undefined lies before the first */
  constructor(
    readonly layout: HistoryLayout,
    expressions: readonly string[],
    readonly start: Point | undefined,
  ) {
    this.#selected = ["v._id", "v._item", "v._commit", "v._version", ...expressions].join(", ");
    if (!start) return;
    for (const row of select(layout, this.#sql(presentSql(layout, start)))) {
      this.present.set(row[1] as number, stateOf(row));
    }
  }

  /** In the order of the commits, up to and with `end`. */
  *moves(end: Point): Generator<Move, void, undefined> {
    const { layout, start } = this;
    const { version } = quotedTables(layout.namespace.name);
    const arrivals = this.#stays("_from_commit", end);
    const departures = this.#stays("_to_commit", end);
    const rows = select(
      layout,
      this.#sql(`select _id as _version_id from ${version} where _id > ? and _id <= ?`) +
        " order by wanted._version_id",
      [start ? newestAt(layout, start) : 0, newestAt(layout, end)],
    );
    try {
      let row = rows.next().value as SqlValue[] | undefined;
      while (row || arrivals.length > 0 || departures.length > 0) {
        const commit = Math.min(
          row?.[2] as number ?? Infinity,
          arrivals.at(-1)?.[0] ?? Infinity,
          departures.at(-1)?.[0] ?? Infinity,
        );
        const arriving = takeItems(arrivals, commit);
        for (; row?.[2] === commit; row = rows.next().value) {
          const item = row[1] as number;
          if (arriving.delete(item)) {
            yield this.#move(commit, item, row[3] === 1 ? "added" : "returned", stateOf(row));
          } else if (this.present.has(item)) {
            yield this.#move(commit, item, "changed", stateOf(row));
          }
        }
        for (const item of arriving) {
          yield this.#move(commit, item, "returned", this.#lastState(item, commit));
        }
        for (const item of takeItems(departures, commit)) yield this.#move(commit, item, "removed");
      }
    } finally {
      rows.return(undefined);
    }
  }

  #move(commit: number, item: number, kind: EventKind, after?: State): Move {
    const before = this.present.get(item);
    if (after) this.present.set(item, after);
    else this.present.delete(item);
    return { commit, item, kind, before, after };
  }

  #sql(versions: string): string {
    return `select ${this.#selected} ${fromVersionsSql(this.layout, versions)}`;
  }

  /** The commits at which stays begin or end, each with its item: the last first. */
  #stays(side: "_from_commit" | "_to_commit", end: Point): [number, number][] {
    const { presence } = quotedTables(this.layout.namespace.name);
    const sql = `select ${side}, _item from ${presence} where ${side} > ? and ${side} <= ?
      order by 1 desc, 2 desc`;
    return [...select(this.layout, sql, [this.start?.id ?? 0, end.id])] as [number, number][];
  }

  #lastState(item: number, commit: number): State {
    const { version } = quotedTables(this.layout.namespace.name);
    const [row] = select(
      this.layout,
      this.#sql(`select max(_id) as _version_id from ${version} where _item = ? and _commit <= ?`),
      [item, commit],
    );
    return stateOf(row);
  }
}

function stateOf(row: SqlValue[]): State {
  return { version: row[0] as number, values: row.slice(4) };
}

function takeItems(stays: [commit: number, item: number][], commit: number): Set<number> {
  const items = new Set<number>();
  while (stays.at(-1)?.[0] === commit) items.add(stays.pop()![1]);
  return items;
}
