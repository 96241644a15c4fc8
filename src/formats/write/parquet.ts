// A Parquet column has one type, and a SQLite column's type is known only after its last row. So
// the rows wait on disk until all have been seen.
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { Note } from "../../base/errors.ts";
import { jsonText, toSqlValue } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { quoteValue } from "../../sqlite/quote.ts";
import type { Statement } from "../../sqlite/statement.ts";
import { uniqueNames } from "../read/names.ts";
import type { Sink } from "./output-buffer.ts";
import { Kind, type Packed, RowSpool, unpack } from "./row-spool.ts";
import type { RowWriter } from "./row-writer.ts";

type SchemaElement = ParquetWriter["schema"][number];

interface ColumnType {
  /** The kinds of value that it holds exactly. */
  holds: number;
  element: Omit<SchemaElement, "name">;
  convert(cell: Packed, kind: number): unknown;
}

const encoder = new TextEncoder();

const PLAIN_TYPES: ColumnType[] = [
  {
    holds: Kind.text,
    element: { type: "BYTE_ARRAY", converted_type: "UTF8" },
    convert: (cell) => cell,
  },
  {
    holds: Kind.integer | Kind.hugeInteger,
    element: { type: "INT64" },
    convert: (cell) => BigInt(cell as number | bigint),
  },
  { holds: Kind.integer | Kind.float, element: { type: "DOUBLE" }, convert: (cell) => cell },
  { holds: Kind.blob, element: { type: "BYTE_ARRAY" }, convert: (cell) => cell },
];

/** JSON keeps 1 apart from "1". */
const MIXED_TYPE: ColumnType = {
  holds: ~0,
  element: { type: "BYTE_ARRAY", logical_type: { type: "JSON" } },
  convert(cell, kind): Uint8Array {
    const value = unpack(cell, kind);
    const isInfinite = value === Infinity || value === -Infinity;
    return encoder.encode(isInfinite ? quoteValue(value) : jsonText(value));
  },
};

export class ParquetRowWriter implements RowWriter, Disposable {
  readonly #sink: Sink;
  readonly #note: Note | undefined;
  readonly #names: string[];
  readonly #spool: RowSpool;

  constructor(sink: Sink, columns: readonly string[], note?: Note) {
    this.#sink = sink;
    this.#note = note;
    this.#names = uniqueNames(columns);
    this.#spool = new RowSpool(columns.length);
  }

  write(row: readonly Value[]): void {
    this.#spool.add(row.map((value) => toSqlValue(value)));
  }

  writeCurrent(statement: Statement): void {
    this.#spool.addCurrent(statement);
  }

  end(): void {
    const types = this.#spool.kinds.map((seen) =>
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
    for (const group of this.#spool.groups()) {
      const columnData = names.map((name, i) => ({
        name,
        // Made only when its turn comes, so that its values die young and are cheap to free.
        get data(): unknown[] {
          return group.column(i, types[i].convert);
        },
        offsetIndex: false,
        // The least and greatest texts would keep their whole groups in memory.
        statistics: types[i].element.type !== "BYTE_ARRAY",
      }));
      file.write({ columnData, rowGroupSize: group.length });
      drain();
    }
    // Readers look for this older mark too. Set any sooner, it has the values encoded twice.
    for (const element of schema) if (element.logical_type) element.converted_type = "JSON";
    file.finish();
    drain();
  }

  [Symbol.dispose](): void {
    this.#spool[Symbol.dispose]();
  }
}
