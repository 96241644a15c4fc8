// A Parquet column has one type, and a SQLite column's type is known only after its last row. So
// the rows wait in a temporary database, on disk, until all have been seen.
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { Note } from "../../base/errors.ts";
import { jsonText, toSqlValue } from "../../base/json-text.ts";
import { type SqlValue, type Value, WholeFloat } from "../../base/value.ts";
import { Connection } from "../../sqlite/connection.ts";
import { encodeTextInto } from "../../sqlite/memory.ts";
import { placeholders, quoteValue } from "../../sqlite/quote.ts";
import type { Statement } from "../../sqlite/statement.ts";
import { uniqueNames } from "../read/names.ts";
import type { Sink } from "./output-buffer.ts";
import type { RowWriter } from "./row-writer.ts";

type SchemaElement = ParquetWriter["schema"][number];

/** Bits for the kinds of value that a column has held. */
const Seen = { integer: 1, hugeInteger: 2, float: 4, text: 8, brokenText: 16, blob: 32 } as const;

interface ColumnType {
  /** The kinds of value that it holds exactly. */
  holds: number;
  element: Omit<SchemaElement, "name">;
  convert(value: Exclude<SqlValue, null>): unknown;
}

const PLAIN_TYPES: ColumnType[] = [
  {
    holds: Seen.text,
    element: { type: "BYTE_ARRAY", converted_type: "UTF8" },
    convert: (value) => utf8(value as string),
  },
  {
    holds: Seen.integer | Seen.hugeInteger,
    element: { type: "INT64" },
    convert: (value) => BigInt(value as number | bigint),
  },
  { holds: Seen.integer | Seen.float, element: { type: "DOUBLE" }, convert: Number },
  { holds: Seen.blob, element: { type: "BYTE_ARRAY" }, convert: (value) => value },
];

/** JSON keeps 1 apart from "1". */
const MIXED_TYPE: ColumnType = {
  holds: ~0,
  element: { type: "BYTE_ARRAY", logical_type: { type: "JSON" } },
  convert: (value) =>
    utf8(value === Infinity || value === -Infinity ? quoteValue(value) : jsonText(value)),
};

/** Roughly the memory that one row group's values may take. */
const GROUP_BYTES = 2 << 20;
const CELL_BYTES = 24;

export class ParquetRowWriter implements RowWriter, Disposable {
  readonly #sink: Sink;
  readonly #note: Note | undefined;
  readonly #names: string[];
  readonly #seen: number[];
  readonly #spool = new Connection("");
  readonly #insert: Statement;

  constructor(sink: Sink, columns: readonly string[], note?: Note) {
    this.#sink = sink;
    this.#note = note;
    this.#names = uniqueNames(columns);
    this.#seen = columns.map(() => 0);
    this.#spool.exec(`CREATE TABLE spool (${columns.map((_, i) => `c${i}`)}); BEGIN`);
    this.#insert = this.#spool.prepare(
      `INSERT INTO spool VALUES (${placeholders(columns.length)})`,
    );
  }

  write(row: readonly Value[]): void {
    const values = row.map((value) => toSqlValue(value));
    for (let i = 0; i < values.length; i++) this.#seen[i] |= kindOf(values[i]);
    this.#insert.run(values);
  }

  end(): void {
    const types = this.#seen.map((seen) =>
      PLAIN_TYPES.find(({ holds }) => (seen & ~holds) === 0) ?? MIXED_TYPE
    );
    const names = this.#names;
    for (const name of names.filter((_, i) => types[i] === MIXED_TYPE)) {
      this.#note?.(`column "${name}" fits no one Parquet type, so its values are written as JSON`);
    }
    const schema: SchemaElement[] = [
      { name: "root", num_children: names.length },
      ...names.map((name, i) => ({
        name,
        repetition_type: "OPTIONAL" as const,
        ...types[i].element,
      })),
    ];
    const bytes = new ByteWriter();
    const drain = (): void => {
      this.#sink(bytes.getBytes());
      bytes.index = 0;
    };
    const file = new ParquetWriter({ writer: bytes, schema });
    for (const group of this.#groups(types)) {
      const columnData = group.map((data, i) => ({
        name: names[i],
        data,
        offsetIndex: false,
        // The least and greatest texts would keep their whole slabs in memory.
        statistics: types[i].element.type !== "BYTE_ARRAY",
      }));
      file.write({ columnData, rowGroupSize: group[0].length });
      drain();
    }
    // Readers look for this older mark too. Set any sooner, it has the values encoded twice.
    for (const element of schema) if (element.logical_type) element.converted_type = "JSON";
    file.finish();
    drain();
  }

  [Symbol.dispose](): void {
    this.#spool.close();
  }

  /** Each row group, as one array per column. */
  *#groups(types: ColumnType[]): Generator<unknown[][]> {
    let group = types.map((): unknown[] => []);
    let size = 0;
    for (const row of this.#spool.arrays("SELECT * FROM spool")) {
      row.forEach((value, i) => {
        group[i].push(value === null ? null : types[i].convert(value));
        const hasLength = typeof value === "string" || value instanceof Uint8Array;
        size += CELL_BYTES + (hasLength ? value.length : 0);
      });
      if (size < GROUP_BYTES) continue;
      yield group;
      [group, size] = [types.map(() => []), 0];
    }
    if (size > 0) yield group;
  }
}

const SLAB_BYTES = 1 << 16;
let slab = new Uint8Array(0);
let slabUsed = 0;

/** Cut from a shared buffer, because one allocation for each cell would take most of the time. */
function utf8(text: string): Uint8Array {
  if (slabUsed + 3 * text.length > slab.length) {
    slab = new Uint8Array(Math.max(SLAB_BYTES, 3 * text.length));
    slabUsed = 0;
  }
  return slab.subarray(slabUsed, slabUsed = encodeTextInto(text, slab, slabUsed));
}

function kindOf(value: SqlValue): number {
  if (value === null) return 0;
  if (typeof value === "string") return value.isWellFormed() ? Seen.text : Seen.brokenText;
  if (typeof value === "bigint") return Seen.hugeInteger;
  if (typeof value === "number") return Number.isSafeInteger(value) ? Seen.integer : Seen.float;
  return value instanceof WholeFloat ? Seen.float : Seen.blob;
}
