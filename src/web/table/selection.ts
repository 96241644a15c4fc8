import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { quoteFts } from "../../tables/fts/query.ts";
import { noSuch } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import { type Bind, escapeLike, filterSql, likeSql } from "./filters.ts";
import {
  columnsIn,
  type Filter,
  parseFilter,
  parseSort,
  searchTerms,
  shownColumns,
  type Sort,
} from "../views/filters.ts";
import type { Source } from "./source.ts";

/** The rows, columns and order of a source that a URL asks for. */
export class Selection {
  readonly columns: string[];
  readonly filters: Filter[];
  readonly sort: Sort | undefined;
  /** All text, so that the SQL page can take them from its URL. */
  readonly params: Record<string, string> = {};
  readonly #conditions: string[];

  constructor(readonly visit: Visit, readonly source: Source) {
    const { query } = visit;
    this.columns = shownColumns(visit, source.columns, source.keys);
    this.filters = [...query].flatMap(([name, value]) =>
      parseFilter(name, value, source.columns) ?? []
    );
    this.sort = parseSort(visit, source.columns);
    this.#conditions = [
      ...this.filters.map((filter) => filterSql(filter, source, this.#bind)),
      ...[...query].flatMap(([name, value]) => this.#searchSql(name, value.trim())),
      ...query.getAll("_where").filter(Boolean).map((sql) => `(${sql})`),
    ];
  }

  get isNarrowed(): boolean {
    return this.#conditions.length > 0;
  }

  /** Equal for selections of the same rows. */
  get identity(): string {
    return JSON.stringify([this.fromWhere(), this.params]);
  }

  /** The query, as the SQL page shows it. */
  get sql(): string {
    return `select ${quoteNames(this.columns)}\n${this.fromWhere()}${this.orderBy()}`;
  }

  fromWhere(...more: string[]): string {
    const conditions = [...this.#conditions, ...more];
    const where = conditions.length === 0 ? "" : `\nwhere ${conditions.join("\n  and ")}`;
    return `from ${this.source.from}${where}`;
  }

  /** Ties run the same way as the sort, so that one index serves both. */
  orderBy(): string {
    const columns = new Set([...this.sort ? [this.sort.column] : [], ...this.source.order]);
    const direction = this.sort?.descending ? " desc" : "";
    const terms = Array.from(columns, (column) => quoteName(column) + direction);
    return terms.length === 0 ? "" : `\norder by ${terms.join(", ")}`;
  }

  /** The values of a parameter that names columns. */
  columnsIn(parameter: string): string[] {
    return columnsIn(this.visit, parameter, this.source.columns);
  }

  readonly #bind: Bind = (text) => {
    const name = `p${Object.keys(this.params).length}`;
    this.params[name] = text;
    return `:${name}`;
  };

  /** `_search` looks in every column, and `_search_NAME` in one. */
  #searchSql(parameter: string, text: string): string[] {
    const match = /^_search(?:_(.+))?$/s.exec(parameter);
    if (!match || text === "") return [];
    const { fullText, columns, searched = columns } = this.source;
    const searchable = fullText?.columns ?? columns;
    const column = match.at(1);
    if (column !== undefined && !searchable.includes(column)) {
      throw noSuch("searchable column", column, searchable, 400);
    }
    if (!fullText) return this.#scanSql(column ? [column] : searched, text);
    const terms = this.#bind(this.visit.query.get("_searchmode") === "raw" ? text : quoteFts(text));
    const { name, contentRowid } = fullText;
    const where = `${quoteName(column ?? name)} match ${terms}`;
    return [`${quoteName(contentRowid)} in (select rowid from ${quoteName(name)} where ${where})`];
  }

  /** With no full-text index, each word or "quoted phrase" must be part of some value. */
  #scanSql(columns: string[], text: string): string[] {
    return searchTerms(text).map((term) => {
      const pattern = `%${escapeLike(term)}%`;
      const parameter = this.#bind(pattern);
      return anyOf(columns.map((column) => likeSql(quoteName(column), pattern, () => parameter)));
    });
  }
}

/** In halves, because SQLite limits an expression's depth to less than a table's columns. */
function anyOf(conditions: string[]): string {
  if (conditions.length <= 200) return `(${conditions.join(" or ")})`;
  const half = conditions.length >> 1;
  return `(${anyOf(conditions.slice(0, half))} or ${anyOf(conditions.slice(half))})`;
}
