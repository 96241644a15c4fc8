import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { quoteFts } from "../../tables/fts/query.ts";
import { noSuch, PageError } from "../page-error.ts";
import type { Visit } from "../visit.ts";
import { type Bind, escapeLike, type Filter, filterSql, likeSql, parseFilter } from "./filters.ts";
import type { Source } from "./source.ts";

export interface Sort {
  column: string;
  descending: boolean;
}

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
    this.columns = this.#shownColumns();
    this.filters = [...query].flatMap(([name, value]) => parseFilter(name, value, source) ?? []);
    this.sort = this.#sort();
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
    const names = [...new Set(this.visit.query.getAll(parameter))].filter(Boolean);
    const unknown = names.find((name) => !this.source.columns.includes(name));
    if (unknown !== undefined) throw noSuch("column", unknown, this.source.columns, 400);
    return names;
  }

  readonly #bind: Bind = (text) => {
    const name = `p${Object.keys(this.params).length}`;
    this.params[name] = text;
    return `:${name}`;
  };

  #shownColumns(): string[] {
    const { columns, keys } = this.source;
    const [only, hidden] = [this.columnsIn("_col"), this.columnsIn("_nocol")];
    const missingKeys = keys.filter((key) => columns.includes(key) && !only.includes(key));
    const shown = (only.length > 0 ? [...missingKeys, ...only] : columns)
      .filter((column) => !hidden.includes(column));
    if (shown.length === 0) throw new PageError(400, "Every column is hidden.");
    return shown;
  }

  #sort(): Sort | undefined {
    const [[up], [down]] = [this.columnsIn("_sort"), this.columnsIn("_sort_desc")];
    if (up && down) throw new PageError(400, "Give _sort or _sort_desc, not both.");
    return up || down ? { column: up ?? down, descending: !up } : undefined;
  }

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
    const terms = text.match(/(?<=")[^"]+(?=")|[^\s"]+/g) ?? [text];
    return terms.filter((term) => term.trim()).map((term) => {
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
