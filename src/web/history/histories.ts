// The histories in a database, and where their pages are.
import { StrataError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import { History } from "../../history/travel/history.ts";
import type { Point } from "../../history/travel/points.ts";
import { SqliteError } from "../../sqlite/error.ts";
import type { Row } from "../../sqlite/statement.ts";
import { briefText } from "../views/cells.ts";
import { noSuch } from "../views/page-error.ts";
import type { ServedDatabase } from "../served-database.ts";
import { labelColumn } from "../table/source.ts";
import { pathTo } from "../views/urls.ts";

/** Every commit, oldest first, with its time on a chart. */
export interface Log {
  points: Point[];
  times: number[];
}

export class ServedHistory {
  /** The namespace. */
  readonly name: string;
  /** What people know it by: its file. */
  readonly title: string;
  readonly href: string;
  /** It was imported with ids, so its records have lives. */
  readonly tracksItems: boolean;
  #log: Log | undefined;

  constructor(readonly database: ServedDatabase, readonly travel: History) {
    this.name = travel.namespace;
    this.title = travel.file || this.name;
    this.href = `${database.href}/-/history${pathTo(this.name)}`;
    this.tracksItems = travel.ids.length > 0;
  }

  get log(): Log {
    if (this.#log) return this.#log;
    const points = this.travel.log();
    return this.#log = { points, times: chartTimes(points) };
  }

  itemHref(item: SqlValue): string {
    return `${this.href}/items/${item}`;
  }

  asOfHref({ hash }: Point): string {
    return `${this.href}/as-of?_at=${shortHash(hash)}`;
  }

  /** The page that shows the most of what a commit did. */
  commitHref(point: Point): string {
    return this.tracksItems
      ? `${this.href}/diff?to=${shortHash(point.hash)}`
      : this.asOfHref(point);
  }

  /** The column that says best what an item is. */
  labelAmong(columns: string[]): string | undefined {
    return labelColumn({ columns, keys: [...this.travel.ids] });
  }

  /** An item's name, or else its ids. */
  itemLabel(record: Row): string {
    const known = Object.keys(record).filter((column) => (record[column] ?? "") !== "");
    const label = record[this.labelAmong(known) ?? ""];
    if (typeof label === "string") return briefText(label);
    return this.travel.ids.map((id) => briefText(record[id] ?? null)).join(", ");
  }
}

/** Long enough to stay unique in a link for as long as the history grows. */
export function shortHash(hash: string): string {
  return encodeURIComponent(hash.slice(0, 12));
}

/** A commit whose clock was behind its parent's is drawn at its parent's time. */
export function chartTimes(points: Point[]): number[] {
  let latest = -Infinity;
  return points.map(({ at }) => latest = Math.max(latest, Date.parse(at)));
}

/** Those that can be read and have a commit. The tables of any other are still there to browse. */
export function historiesOf(database: ServedDatabase): ServedHistory[] {
  const { connection } = database;
  const open = (namespace: string): ServedHistory | undefined => {
    try {
      const travel = new History(connection, { namespace, exact: true });
      return travel.log({ last: 1 }).length > 0 ? new ServedHistory(database, travel) : undefined;
    } catch (error) {
      if (error instanceof SqliteError || !(error instanceof StrataError)) throw error;
    }
  };
  return database.remember("histories", () => {
    const names = database.unlessBroken(() => History.names(connection)) ?? [];
    return names.flatMap((name) => database.unlessBroken(() => open(name)) ?? []);
  });
}

/** The history whose items are the rows of the table of this name. */
export function findHistory(database: ServedDatabase, name: string): ServedHistory | undefined {
  return historiesOf(database).find((history) => history.name === name);
}

export function requireHistory(database: ServedDatabase, name: string): ServedHistory {
  const history = findHistory(database, name);
  if (history) return history;
  throw noSuch("history", name, historiesOf(database).map((other) => other.name));
}
