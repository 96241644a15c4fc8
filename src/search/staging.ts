// The rules' rows are gathered in a temporary table, and only what differs is written to the index.
// Each rule runs just as it was written, on a connection to its own database.
import { StrataError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { foldName, placeholders, quoteName, quoteNames, quoteValue } from "../sqlite/quote.ts";
import { columnNames, findName } from "../tables/introspect.ts";
import type { SearchRule } from "./config.ts";

export class Staging {
  readonly #index: Connection;
  readonly #columns: string[];

  /** Must be made inside a transaction, whose rollback removes the table. */
  constructor(index: Connection) {
    this.#index = index;
    this.#columns = columnNames(index, "search_index");
    // Copying the columns' affinities makes a staged value equal to its stored form.
    index.exec(`CREATE TEMP TABLE staged AS SELECT * FROM main.search_index WHERE 0;
      CREATE UNIQUE INDEX temp.staged_key ON staged (type, key)`);
  }

  /** Run a rule. Returns how many rows gave way to a later one with the same key. */
  add(source: Connection, rule: SearchRule, onRow: () => void): number {
    using select = source.prepare(rule.sql);
    const places = this.#placesOf(select.columnNames);
    using insert = this.#index.prepare(
      `REPLACE INTO temp.staged (type, ${quoteNames([...places.keys()])})
       VALUES (${quoteValue(rule.type)}, ${placeholders(places.size)})`,
    );
    const wanted = [...places.values()];
    let rows = 0;
    select.exact = true;
    for (select.bind([]); select.step(); rows++) {
      insert.run(wanted.map((place) => select.cell(place)));
      onRow();
    }
    const kept = "select count(*) from temp.staged where type = ?";
    return rows - this.#index.value<number>(kept, [rule.type])!;
  }

  /** For each column of the index that a query fills, its place in the query's rows. */
  #placesOf(selected: string[]): Map<string, number> {
    if (selected.length === 0) throw new StrataError("its SQL is not a SELECT.");
    const offered = this.#columns.filter((column) => column !== "type");
    const places = new Map<string, number>();
    selected.forEach((name, place) => {
      if (foldName(name) === "type") return;
      const column = findName(name, offered);
      if (column === undefined) {
        throw new StrataError(`it selects "${name}". Name it with AS: ${offered.join(", ")}.`);
      }
      if (places.has(column)) throw new StrataError(`it selects "${name}" twice.`);
      places.set(column, place);
    });
    if (!places.has("key")) throw new StrataError('it selects no "key", as in: select id as key.');
    return places;
  }

  /** Make the index's rows of these types equal to the staged ones. Unchanged rows are not touched. */
  merge(types: readonly string[]): { added: number; changed: number; removed: number } {
    const index = this.#index;
    const removed = index.run(
      `DELETE FROM main.search_index WHERE type IN (SELECT value FROM json_each(?)) AND NOT EXISTS
       (SELECT 1 FROM temp.staged WHERE type = search_index.type AND key = search_index.key)`,
      [JSON.stringify(types)],
    );
    const size = (): number => index.value<number>("select count(*) from main.search_index")!;
    const before = size();
    const staged = this.#columns.map((column) =>
      column === "is_public" ? "coalesce(is_public, 0)" : quoteName(column)
    );
    const details = this.#columns.filter((column) => column !== "type" && column !== "key");
    const [old, fresh] = ["", "excluded."].map((row) =>
      `(${details.map((c) => row + quoteName(c))})`
    );
    const written = index.run(
      `INSERT INTO main.search_index (${quoteNames(this.#columns)})
       SELECT ${staged} FROM temp.staged WHERE true
       ON CONFLICT (type, key) DO UPDATE SET ${old} = ${fresh} WHERE ${old} IS NOT ${fresh}`,
    );
    index.run("DROP TABLE temp.staged");
    const added = size() - before;
    return { added, changed: written - added, removed };
  }
}
