import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { float } from "../base/value.ts";
import { count } from "../base/wording.ts";
import {
  choice,
  command,
  database,
  decimal,
  flag,
  type Kind,
  many,
  option,
  repeated,
  text,
  tuple,
} from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { ProgressBar } from "../cli/progress.ts";
import { csvOptions } from "../cli/options/read.ts";
import { note, print } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { convertValue } from "../formats/read/refine.ts";
import { importCsvs } from "../loading/csvs/import.ts";
import { parseExtract, parseShape } from "../loading/csvs/options.ts";

const QUOTE_NONE = "3";

function parsedBy<T>(parse: (word: string) => T, label: string): Kind<T> {
  return { label, arity: 1, parse: ([word]) => parse(word) };
}

const column: Kind<string> = { ...text, label: "COLUMN" };
const columnList = parsedBy((word) => word.split(",").map((name) => name.trim()), "COLUMN,...");

const int64 = parsedBy((word) => {
  const value = convertValue(word, "integer");
  if (typeof value === "number" || typeof value === "bigint") return value;
  throw new UsageError(`'${word}' is not a valid integer.`);
}, "INTEGER");

const databaseName: Kind<string> = {
  ...database,
  parse([path]) {
    if (/\.[ct]sv(\.gz)?$/i.test(path)) {
      throw new UsageError(`'${path}' is a CSV file. Name the database last.`);
    }
    return database.parse([path.includes(".") || path === "" ? path : `${path}.db`]);
  },
};

export default command({
  summary: "Import CSV files, folders and URLs, a table for each file",
  description: "Folders are searched to any depth. Rows are added to a table that exists. " +
    "A DBNAME with no dot gets .db.",
  examples: [
    "strata csvs downloads/ all.db",
    "strata csvs results/*.csv votes.db -t results -c party -c county:County:name -f candidate",
    "strata csvs sales.csv sales.db --shape 'Day:day,Sum:total(REAL)' -d day -df %d/%m/%Y",
  ],
  args: { paths: many({ ...text, completes: "file" }, { required: true }), dbname: databaseName },
  options: {
    ...csvOptions,
    format: option(choice("csv", "tsv"), "With tsv, tabs separate the cells of every file"),
    delimiter: { ...csvOptions.delimiter, name: "separator", aliases: ["-s", "--delimiter"] },
    quoting: option(choice("0", "1", "2", QUOTE_NONE), "With 3, quotes are ordinary text", {
      aliases: ["-q"],
    }),
    skipErrors: flag("Leave out the rows that have more cells than the header"),
    replaceTables: flag("Drop a table that exists, in place of adding to it"),
    table: option(text, "Put all the files in this one table", { aliases: ["-t"] }),
    extractColumn: repeated(
      parsedBy(parseExtract, "COLUMN[:TABLE[:LABEL]]"),
      "Move a column's values to a lookup table, and keep their ids",
      { aliases: ["-c"] },
    ),
    date: repeated(column, "Store a column as ISO dates", { aliases: ["-d"] }),
    datetime: repeated(column, "Store a column as ISO dates with times", { aliases: ["-dt"] }),
    datetimeFormat: repeated(text, "A date format to try first, such as %d/%m/%Y", {
      aliases: ["-df"],
    }),
    primaryKey: repeated(column, "A column of the primary key", { aliases: ["-pk"] }),
    fts: repeated(column, "A column of the full-text index", { aliases: ["-f"] }),
    index: repeated(columnList, "Index these columns together", { aliases: ["-i"] }),
    shape: option(parsedBy(parseShape, "HEADER[:NAME][(TYPE)],..."), "Keep only these columns"),
    filenameColumn: option(column, "Add a column that holds each file's name"),
    fixedColumn: repeated(tuple(column, text), "Add a column that holds this text"),
    fixedColumnInt: repeated(tuple(column, int64), "Add a column that holds this integer"),
    fixedColumnFloat: repeated(tuple(column, decimal), "Add a column that holds this number"),
    noIndexFks: flag("Do not index the extracted columns"),
    noFulltextFks: flag("Do not give lookup tables a full-text index"),
    justStrings: flag("Keep as text every column that no option gives a type"),
    ...connectionOptions,
  },
  async run({ paths, dbname, ...options }) {
    if (options.date.length + options.datetime.length === 0) {
      noteUnused({ "-df": options.datetimeFormat }, "without -d or -dt");
    }
    if (options.extractColumn.length === 0) {
      const { noIndexFks, noFulltextFks } = options;
      noteUnused(
        { "--no-index-fks": noIndexFks, "--no-fulltext-fks": noFulltextFks },
        "without -c",
      );
    }
    if (options.quoting === QUOTE_NONE) {
      noteUnused({ "--quotechar": options.quotechar }, "with -q 3");
    }
    const existed = statOrNull(dbname) !== null;
    const floats = options.fixedColumnFloat.map(([name, value]) => [name, float(value)] as const);
    const imported = await withConnection(dbname, options, async (connection) => {
      using bar = new ProgressBar("bytes");
      return await importCsvs(connection, paths, {
        ...options,
        quotechar: options.quoting === QUOTE_NONE ? "" : options.quotechar,
        extracts: options.extractColumn,
        dates: options.date,
        datetimes: options.datetime,
        dateFormats: options.datetimeFormat,
        pk: options.primaryKey,
        indexes: options.index,
        fixedColumns: [...options.fixedColumn, ...options.fixedColumnInt, ...floats],
        indexExtracts: !options.noIndexFks,
        searchLookups: !options.noFulltextFks,
        note,
        progress: (done, total) => bar.update(done, total),
      });
    });
    const files = count(imported, "CSV file");
    print(existed ? `Added ${files} to ${dbname}` : `Created ${dbname} from ${files}`);
  },
});
