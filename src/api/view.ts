import type { Row } from "../sqlite/statement.ts";
import { dropView, type IgnoreOptions } from "../tables/create/drop.ts";
import { Queryable } from "./queryable.ts";
import { known } from "./known-options.ts";

/**
 * A view, from `db.view(name)` or `db.v.name`.
 *
 * @example
 * ```ts
 * using db = new Database();
 * db.createView("answer", "select 42 as n");
 * db.v.answer.rows.toArray(); // => [{ n: 42 }]
 * ```
 */
export class View<R extends object = Row> extends Queryable<R> {
  /** Delete the view. */
  drop(options?: IgnoreOptions): void {
    dropView(this.connection, this.name, known.ignore(options));
  }
}
