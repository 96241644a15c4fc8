// The options that each method of the library takes.
import { optionNames } from "../base/option-names.ts";
import { READ_OPTIONS, type ReadOptions } from "../formats/read/reader.ts";
import type { ConvertOptions } from "../tables/convert/convert.ts";
import type { AddColumnOptions } from "../tables/create/add-column.ts";
import type { CreateIndexOptions } from "../tables/create/create-index.ts";
import type { CreateTableOptions } from "../tables/create/create-table.ts";
import type { CreateViewOptions } from "../tables/create/create-view.ts";
import type { IgnoreOptions } from "../tables/create/drop.ts";
import type { AnalyzeColumnOptions } from "../tables/describe/analyze-column.ts";
import type { DiagramOptions } from "../tables/describe/diagram.ts";
import type { RowTypesOptions } from "../tables/describe/row-types.ts";
import type { ExtractOptions } from "../tables/extract/extract.ts";
import type { EnableFtsOptions } from "../tables/fts/fts.ts";
import type { SearchOptions } from "../tables/fts/search.ts";
import type { InsertOptions } from "../tables/insert/options.ts";
import type { LoadOptions } from "../loading/load-file.ts";
import type { MergeOptions } from "../tables/merge/merge.ts";
import type { LinkOptions } from "../tables/rows/m2m.ts";
import type { GeometryColumnOptions } from "../tables/spatialite.ts";
import type { AddForeignKeyOptions } from "../tables/transform/foreign-keys.ts";
import type { TransformOptions } from "../tables/transform/transform.ts";
import type { ConnectOptions } from "./connect.ts";

const WRITE = [
  "pk foreignKeys columnOrder notNull defaults unique generated hashId hashIdColumns extracts",
  "strict columns alter ignore replace upsert truncate conversions analyze batchSize returning",
  "countReplaced note",
] as const;

export const known = {
  addColumn: optionNames<AddColumnOptions>()(
    "type fk fkCol notNullDefault generated ignore onDelete onUpdate",
  ),
  addForeignKey: optionNames<AddForeignKeyOptions>()(
    "otherTable otherColumns onDelete onUpdate ignore note",
  ),
  analyzeColumn: optionNames<AnalyzeColumnOptions>()(
    "commonLimit valueTruncate mostCommon leastCommon",
  ),
  attach: optionNames()("readonly"),
  convert: optionNames<ConvertOptions>()(
    "output outputType multi drop where whereArgs note progress",
  ),
  createIndex: optionNames<CreateIndexOptions>()("name unique ifNotExists findUniqueName analyze"),
  createView: optionNames<CreateViewOptions>()("ignore replace"),
  database: optionNames<ConnectOptions>()(
    "readonly recreate memoryName busyTimeout recursiveTriggers foreignKeys tracer",
    "strict useCountsTable",
  ),
  deleteWhere: optionNames()("analyze"),
  diagram: optionNames<DiagramOptions>()("tables format"),
  enableFts: optionNames<EnableFtsOptions>()(
    "ftsVersion tokenize createTriggers replace name labels",
  ),
  extract: optionNames<ExtractOptions>()("table fkColumn rename"),
  geometry: optionNames<GeometryColumnOptions>()("type srid dimensions notNull"),
  ignore: optionNames<IgnoreOptions>()("ignore"),
  importFile: optionNames<LoadOptions>()(
    ...WRITE,
    ...READ_OPTIONS,
    "detectTypes rejectEmpty convert progress",
  ),
  m2m: optionNames<LinkOptions>()("rows lookup m2mTable m2mColumns alter pk"),
  merge: optionNames<MergeOptions>()("tables alter renumber ignore replace sourceColumn note"),
  migrate: optionNames()("stopBefore"),
  read: optionNames<ReadOptions>()(...READ_OPTIONS),
  register: optionNames()("name replace arity deterministic exact"),
  search: optionNames<SearchOptions>()(
    "columns orderBy limit offset where whereArgs includeRank quote",
  ),
  tableNames: optionNames()("fts4 fts5"),
  transform: optionNames<TransformOptions>()(
    "types rename drop pk notNull defaults columnOrder addForeignKeys dropForeignKeys foreignKeys",
    "strict keepTable exactFloats note",
  ),
  types: optionNames<RowTypesOptions>()("tables bigint"),
  /** One list, so that one object can serve as a table's defaults, to create it and to fill it. */
  write: optionNames<InsertOptions & CreateTableOptions>()(...WRITE, "ifNotExists transform"),
};
