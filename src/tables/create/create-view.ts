import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { alreadyExists } from "./create-table.ts";
import { findObject, triggersOf } from "../introspect.ts";

/** What to do if the view exists. */
export interface CreateViewOptions {
  /** Leave it as it is. */
  ignore?: boolean;
  /** Give it the new query. Its triggers are kept. */
  replace?: boolean;
}

/** Create a view of a SELECT statement. */
export function createView(
  connection: Connection,
  view: string,
  select: string,
  options: CreateViewOptions = {},
): void {
  const sql = `CREATE VIEW ${quoteName(view)} AS ${select}`;
  connection.transaction(() => {
    const existing = findObject(connection, view);
    const triggers = triggersOf(connection, view);
    if (existing) {
      const mayExist = existing.type === "view" && (options.ignore || options.replace);
      if (!mayExist) throw alreadyExists(existing);
      if (options.ignore || existing.sql === sql) return;
      connection.run(`DROP VIEW ${quoteName(view)}`);
    }
    connection.run(sql);
    for (const trigger of triggers) connection.run(trigger.sql);
  });
}
