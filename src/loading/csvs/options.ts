import { type Note, UsageError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import type { TypeName } from "../../tables/column-types.ts";

/** Columns are named as they are after `shape`, in any letter case. */
export interface CsvsOptions
  extends Omit<ReadOptions, "name" | "path" | "findPath" | "flatten" | "records" | "pairs"> {
  /** Leave out rows with more cells than the header. Otherwise they are an error. */
  skipErrors?: boolean;
  replaceTables?: boolean;
  /** One table for all the files. */
  table?: string;
  extracts?: readonly Extract[];
  dates?: readonly string[];
  datetimes?: readonly string[];
  dateFormats?: readonly string[];
  pk?: readonly string[];
  fts?: readonly string[];
  /** The columns of each index. */
  indexes?: readonly (readonly string[])[];
  /** The only columns to keep. */
  shape?: readonly ShapedColumn[];
  filenameColumn?: string;
  fixedColumns?: readonly (readonly [name: string, value: SqlValue])[];
  /** Index each extracted column. Default true. */
  indexExtracts?: boolean;
  /** Give each new lookup table a full-text index. Default true. */
  searchLookups?: boolean;
  justStrings?: boolean;
  note?: Note;
  /** Each file is read twice, and both readings count. */
  progress?: (done: number, total: number) => void;
}

/** A column whose values move to a lookup table. */
export interface Extract {
  column: string;
  lookupTable: string;
  labelColumn: string;
}

export interface ShapedColumn {
  header: string;
  name: string;
  type?: TypeName;
}

/** A header loses the space around its names, so the options' names lose theirs. */
export function withTrimmedNames(options: CsvsOptions): CsvsOptions {
  const { filenameColumn, fixedColumns = [], shape = [] } = options;
  const own = [
    filenameColumn,
    ...fixedColumns.map(([name]) => name),
    ...shape.map(({ name }) => name),
  ];
  const trimmed = (name: string): string => own.includes(name) ? name : name.trim();
  return {
    ...options,
    pk: options.pk?.map(trimmed),
    types: options.types?.map(([name, type]) => [trimmed(name), type]),
    fts: options.fts?.map(trimmed),
    dates: options.dates?.map(trimmed),
    datetimes: options.datetimes?.map(trimmed),
    indexes: options.indexes?.map((names) => names.map(trimmed)),
    extracts: options.extracts?.map((extract) => ({ ...extract, column: trimmed(extract.column) })),
  };
}

/** `column`, `column:Table` or `column:Table:label`. */
export function parseExtract(text: string): Extract {
  const parts = text.split(":");
  if (parts.length > 3 || parts.includes("")) {
    throw new UsageError(`'${text}' is not COLUMN, COLUMN:TABLE or COLUMN:TABLE:LABEL.`);
  }
  const [column, lookupTable = column, labelColumn = "value"] = parts;
  return { column, lookupTable, labelColumn };
}

/** `header:name(TYPE),...`, in which the name and the type are optional. */
export function parseShape(text: string): ShapedColumn[] {
  return text.split(",").map((part) => {
    const match = /^([^:]+?)(?::(.+?))?(?:\((text|integer|real|blob|numeric)\))?$/i
      .exec(part.trim());
    if (!match) throw new UsageError(`'${part}' is not HEADER, HEADER:NAME or HEADER:NAME(TYPE).`);
    const [, header, name = header, type] = match;
    return { header, name, type: type?.toLowerCase() as TypeName | undefined };
  });
}
