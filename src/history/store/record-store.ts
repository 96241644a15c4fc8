// A history with no ids: every record of every version is a row.
import type { SqlValue } from "../../base/value.ts";
import { placeholders, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { toCell } from "../cells.ts";
import type { Delta, FileSet } from "../record/file-set.ts";
import type { Sighting } from "../record/file-version.ts";
import type { Shape } from "../record/shape.ts";
import type { Columns } from "./columns.ts";
import type { CommitFacts, Store } from "./store.ts";

/** With no ids, every record of a commit is a new row. */
export function recordFacts(commit: number, present: number): CommitFacts {
  return { newest: commit, present, added: present, changed: 0, removed: 0 };
}

export class RecordStore implements Store {
  /** The version with the most records, which says most about what could be an id. */
  largest: Sighting[] = [];
  readonly #sql = new WeakMap<Shape, string>();

  constructor(readonly columns: Columns) {}

  apply(commit: number, _delta: Delta, files: FileSet): CommitFacts {
    const sightings = files.all();
    for (const sighting of sightings) this.#write(commit, sighting);
    if (sightings.length >= this.largest.length) this.largest = sightings;
    return recordFacts(commit, sightings.length);
  }

  flush(): void {
    this.columns.addPending();
  }

  #write(commit: number, sighting: Sighting): void {
    const [shape, { values }] = [sighting.shape!, sighting.record!];
    const columns = this.columns.of(shape, values);
    const cells: SqlValue[] = shape.fields.map(({ at }) => toCell(values[at]));
    columns.forEach((column, i) => this.columns.admit(column, cells[i]));
    let sql = this.#sql.get(shape);
    if (sql === undefined) {
      const names = [...columns.map(({ name }) => name), "_commit"];
      sql = `insert or fail into ${quoteName(this.columns.namespace.name)} (${quoteNames(names)})
        values (${placeholders(names.length)})`;
      this.#sql.set(shape, sql);
    }
    cells.push(commit);
    const write = (): void => this.columns.writes.run(sql, cells);
    if (this.columns.hasPending) this.columns.afterPending(write);
    else write();
  }
}
