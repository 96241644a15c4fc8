import { InputError } from "../base/errors.ts";
import type { SqlValue, Value } from "../base/value.ts";
import { count } from "../base/wording.ts";
import { affinityOf } from "../tables/column-types.ts";
import { hasConstraint, parseCreateTable, primaryKeyOf } from "../tables/definition/definition.ts";
import { findName } from "../tables/introspect.ts";
import { decodeCell, RawText } from "./cells.ts";
import { type Metadata, parseMetadata } from "./metadata.ts";

/** What a table's metadata says about the rows of its .ndjson file. */
export class DumpedTable {
  readonly columns: readonly string[];
  /** Empty if the table declares none. */
  readonly primaryKey: readonly string[];
  /** For each column, whether it is declared as a BLOB. */
  readonly holdsBlobs: readonly boolean[];
  /** For each declared column, whether it is generated. */
  readonly #generated: readonly boolean[];

  constructor(readonly metadata: Metadata) {
    const isOrdinary = /^\s*create\s+table\b.*\(/is.test(metadata.schema);
    const definition = isOrdinary ? parseCreateTable(metadata.schema) : undefined;
    const declared = definition?.columns ?? [];
    const blobs = declared.filter(({ type }) => affinityOf(type) === "blob").map(({ name }) =>
      name
    );
    this.columns = metadata.columns;
    this.primaryKey = definition ? primaryKeyOf(definition) : [];
    this.holdsBlobs = this.columns.map((name) => findName(name, blobs) !== undefined);
    this.#generated = declared.map((column) => hasConstraint(column, "generated"));
  }

  /** From the text of a .metadata.json file. */
  static parse(text: string): DumpedTable {
    return new DumpedTable(parseMetadata(text));
  }

  /** One parsed line as one JSON value for each of `columns`. */
  aligned(row: Value): Value[] {
    if (!Array.isArray(row)) throw new InputError("a row must be a JSON array");
    if (row.length === this.columns.length) return row;
    // sqlite-diffable writes the values of generated columns, though not their names.
    const stored = row.filter((_, i) => !this.#generated[i]);
    if (row.length === this.#generated.length && stored.length === this.columns.length) {
      return stored;
    }
    const expected = count(this.columns.length, "column");
    throw new InputError(
      `the row has ${count(row.length, "value")}, but the table has ${expected}`,
    );
  }

  /** One parsed line as the cells that were dumped. */
  cells(row: Value): (SqlValue | RawText)[] {
    return this.aligned(row).map((value, i) => decodeCell(value, this.holdsBlobs[i]));
  }

  /** Like `cells`, with text that is not UTF-8 as its bytes. */
  values(row: Value): SqlValue[] {
    return this.cells(row).map((cell) => cell instanceof RawText ? cell.bytes : cell);
  }
}
