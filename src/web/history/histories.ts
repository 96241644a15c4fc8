// The histories in a database, and where their pages are.
import { StrataError } from "../../base/errors.ts";
import { toObject } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { History } from "../../history/travel/history.ts";
import { type HistoryLayout, loadLayout } from "../../history/travel/layout.ts";
import { BeforeHistoryError, type Point } from "../../history/travel/points.ts";
import { SqliteError } from "../../sqlite/error.ts";
import type { Row } from "../../sqlite/statement.ts";
import type { Page } from "../layout.ts";
import type { ServedDatabase } from "../served-database.ts";
import { extent, tabs } from "../views/history/frame.ts";
import {
  type HistoryFacts,
  type Log,
  PAGE_TITLES,
  type PageName,
  ShownHistory,
} from "../views/history/shown-history.ts";
import type { Content } from "../views/html.ts";
import { noSuch } from "../views/page-error.ts";
import { heading } from "../views/parts.ts";
import { type Changes, pathTo, withQuery } from "../views/urls.ts";
import { factsOf, logOf } from "./facts.ts";

export class ServedHistory extends ShownHistory {
  /** The namespace. */
  readonly name: string;
  /** What people know it by: its file. */
  readonly title: string;
  readonly href: string;
  /** Its records have lives. */
  readonly tracksItems: boolean;
  #log: Log | undefined;
  #facts: HistoryFacts | undefined;

  constructor(readonly database: ServedDatabase, readonly travel: History) {
    super();
    this.name = travel.namespace;
    this.title = travel.file || this.name;
    this.href = `${database.href}/-/history${pathTo(this.name)}`;
    this.tracksItems = travel.hasItems;
  }

  get log(): Log {
    return this.#log ??= logOf(this.#layout());
  }

  get facts(): HistoryFacts {
    return this.#facts ??= factsOf(this.#layout(), this.travel.profile, this.log);
  }

  #layout(): HistoryLayout {
    return loadLayout(this.database.connection, this.name, true);
  }

  pageHref(page: PageName, parameters: Changes = {}): string {
    return withQuery(page === "overview" ? this.href : `${this.href}/${page}`, parameters);
  }

  itemHref(item: SqlValue): string {
    return `${this.href}/items/${item}`;
  }

  chartHref(name: string): string {
    return `${this.href}.json?_chart=${name}`;
  }

  /** Undefined before the first commit. */
  atOrBefore(when: string): Point | undefined {
    try {
      return this.travel.at(when);
    } catch (error) {
      if (!(error instanceof BeforeHistoryError)) throw error;
    }
  }

  lastValues(item: number): Row {
    const blame = this.travel.blame(item);
    return toObject(blame.map(({ column }) => column), blame.map(({ value }) => value));
  }

  /** Content under this history's heading and tabs. */
  page(name: PageName, content: Content): Page {
    const about = `${extent(this)} · stored in the table “${this.name}”`;
    return {
      title: `${PAGE_TITLES[name]} · ${this.title}`,
      trail: [this.database.link],
      body: [heading(this.title, about), tabs(this, name), content],
    };
  }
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
