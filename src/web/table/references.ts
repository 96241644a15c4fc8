// Foreign keys as links that carry a label.
import type { SqlValue } from "../../base/value.ts";
import { cellText } from "../../formats/write/cell-text.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { findName, type ForeignKey } from "../../tables/introspect.ts";
import { briefText } from "../views/cells.ts";
import { type Content, html } from "../views/html.ts";
import type { ServedDatabase } from "../served-database.ts";
import { withQuery } from "../views/urls.ts";
import { parameterName } from "../views/filters.ts";
import { encodeKey } from "./keys.ts";
import { labelColumn, type Source, tableHref, tableSource } from "./source.ts";

/** Of the time limit, for the labels of one column of a page. */
const LABELS_SHARE = 0.1;

/** Where the values of one foreign key lead. */
export class Reference {
  readonly #other: Source;
  readonly #column: string;
  readonly #labels = new Map<string, SqlValue | undefined>();

  constructor(database: ServedDatabase, key: ForeignKey) {
    this.#other = tableSource(database, key.otherTable);
    this.#column = findName(key.otherColumns[0], this.#other.columns) ?? "";
  }

  /** The reference of a source's column, with the labels for `values` that are found in time. */
  static of(source: Source, column: string, values: SqlValue[]): Reference | undefined {
    const key = source.foreignKeys.get(column);
    if (!key) return undefined;
    const reference = new Reference(source.database, key);
    source.database.optional(source.database.allowance(LABELS_SHARE), () => reference.load(values));
    return reference;
  }

  load(values: SqlValue[]): void {
    const { database, from } = this.#other;
    const label = labelColumn(this.#other);
    if (label === undefined || this.#column === "") return;
    const sql = `select ${quoteName(label)} from ${from} where ${quoteName(this.#column)} = ?`;
    for (const value of values) {
      const id = encodeKey([value], true);
      if (!this.#labels.has(id)) this.#labels.set(id, database.connection.value(sql, [value]));
    }
  }

  label(value: SqlValue): SqlValue {
    return this.#labels.get(encodeKey([value], true)) ?? null;
  }

  link(value: SqlValue): Content {
    if (value === null || this.#column === "") return undefined;
    const [label, text] = [this.label(value), briefText(value)];
    const link = html`<a href="${this.#href(value)}">${briefText(label ?? value)}</a>`;
    return label === null ? link : [link, " ", html`<small>${text}</small>`];
  }

  #href(value: SqlValue): string {
    const { keys, rowHref, database, name } = this.#other;
    if (keys.length === 1 && keys[0] === this.#column) return rowHref!([value]);
    return filteredHref(database, name, [this.#column], [value]);
  }
}

/** The page of a table's rows that have these values. */
export function filteredHref(
  database: ServedDatabase,
  table: string,
  columns: string[],
  values: SqlValue[],
): string {
  const filters = columns.map((column, i) => [
    parameterName({ column, operator: "exact" }),
    cellText(values[i]),
  ]);
  return withQuery(tableHref(database, table), Object.fromEntries(filters));
}
