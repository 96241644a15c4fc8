import type { SqlValue } from "../base/value.ts";
import { placeholders, quoteValue } from "../sqlite/quote.ts";
import type { Params } from "../sqlite/statement.ts";
import { UsageError } from "../base/errors.ts";
import { toCell, toCells } from "../tables/rows/find-row.ts";
import { toObject } from "../base/plain.ts";

/** Values for a statement's parameters: an array for `?`, or an object for `:name`. */
export type Args = readonly unknown[] | Readonly<Record<string, unknown>>;

/** A piece of SQL with the values of its `?` parameters. {@link sql} makes one. */
export class Sql {
  /** Trusts `text`, so give it nothing that a user wrote. */
  constructor(readonly text: string, readonly values: readonly SqlValue[] = []) {}

  /** The SQL text. */
  toString(): string {
    return this.text;
  }
}

/** Something that stands for its quoted name in a {@link sql} template. */
export abstract class SqlName {
  abstract toString(): string;
}

/** A longer list is written out as literals, since a statement can have only so many parameters. */
const BOUND_LIST_ITEMS = 1000;

/**
 * Write SQL as a template. A value is bound as a parameter, an array becomes a list for `in`, and a
 * table, view, column or other piece of SQL is put in as SQL.
 *
 * @example
 * ```ts
 * const young = sql`age < ${3}`;
 * const query = sql`select * from dogs where ${young} and name in ${["Rex", "Bo"]}`;
 * query.text; // => "select * from dogs where age < ? and name in (?, ?)"
 * query.values; // => [3, "Rex", "Bo"]
 * ```
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  const pieces = values.map(toPiece);
  return new Sql(
    strings.reduce((text, string, i) => text + pieces[i - 1].text + string),
    pieces.flatMap((piece) => piece.values),
  );
}

function toPiece(value: unknown): Sql {
  if (value instanceof Sql) return value;
  if (value instanceof SqlName) return new Sql(value.toString());
  if (!Array.isArray(value) && !(value instanceof Set)) return new Sql("?", [toCell(value)]);
  const items = Array.from(value, toCell);
  return items.length <= BOUND_LIST_ITEMS
    ? new Sql(`(${placeholders(items.length)})`, items)
    : new Sql(`(${items.map(quoteValue).join(", ")})`);
}

/** The text and parameters of SQL that was given either way. */
export function statementOf(source: string | Sql, args: Args = []): [text: string, Params] {
  if (typeof source !== "string") {
    // Taken for no condition, an object of values would let deleteWhere() empty the table.
    if (!(source instanceof Sql)) {
      throw new UsageError('SQL must be text or a sql template, as in ("age = ?", [4]).');
    }
    if (Object.keys(args).length > 0) throw new UsageError("A sql template has its own values.");
    return [source.text, source.values];
  }
  if (Array.isArray(args)) return [source, args.map(toCell)];
  const { columns, values } = toCells(args);
  return [source, toObject(columns, values)];
}
