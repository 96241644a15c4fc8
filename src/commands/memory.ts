import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { command, database, flag, many, option, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import {
  outputGiven,
  outputOptions,
  printLines,
  printQuery,
  rawOptions,
} from "../cli/options/output.ts";
import { headerlessOption, readingOf, readOptions } from "../cli/options/read.ts";
import { prepareSql, sqlOptions } from "../cli/options/sql.ts";
import { note, print } from "../cli/streams.ts";
import { firstGiven, noteUnused } from "../cli/options/unused.ts";
import { hasPlugins } from "../scripting/plugins-list.ts";
import { databaseSchema } from "../tables/introspect.ts";
import { loadAsTables, parseFileWord } from "../loading/load-as-tables.ts";
import { namedColumns } from "../loading/named-columns.ts";

export default command({
  summary: "Run SQL straight over files, with no database",
  description: "Each file becomes a table named after it, and also t1, t2 and so on; t is the " +
    "first. Standard input is - or stdin. To name a file's format, add :csv, :tsv, :json, :nl, " +
    ":yaml, :xml, :html, :xlsx or :parquet to it.\n\n" +
    "With --schema, --dump, --analyze or --save, give no SQL.",
  examples: [
    'strata memory orders.csv people.json "select * from orders join people using (email)"',
    'cat log.txt | strata memory stdin:nl "select level, count(*) from t group by 1" --table',
    "strata memory orders.csv --schema",
  ],
  args: { paths: many({ ...text, completes: "file" }), sql: text },
  options: {
    ...readOptions,
    ...headerlessOption,
    ...outputOptions,
    ...rawOptions,
    ...sqlOptions,
    noDetectTypes: flag("Keep every CSV column as text", { aliases: ["-n"] }),
    schema: flag("Print the schema of the tables"),
    dump: flag("Print the tables as SQL statements"),
    analyze: flag("Print a summary of each column"),
    save: option(database, "Save the tables in this database"),
    ...connectionOptions,
  },
  async run({ paths, sql, schema, dump, analyze, save, ...options }) {
    const runsSql = !(schema || dump || analyze || save);
    if (runsSql && !/\s/.test(sql) && statOrNull(sql)) {
      throw new UsageError(`The SQL is missing. Try "select * from t" after ${sql}, or --schema.`);
    }
    if (!runsSql && sql !== "") {
      if (paths.length === 0 || isFile(sql)) paths.push(sql);
      // Scripts for sqlite-utils pass `select 1` only because it demands some SQL.
      else if (!/^select \d+$/i.test(sql)) {
        note("the SQL is not run with --schema, --dump, --analyze or --save");
      }
    }
    const report = firstGiven({ "--analyze": analyze, "--dump": dump, "--schema": schema });
    if (!runsSql) {
      const { param, attach, functions } = options;
      const given = {
        ...outputGiven(options),
        "-p": param,
        "--attach": attach,
        "--functions": functions,
      };
      noteUnused(given, `with ${report ?? "--save"}`);
    }
    const printsHeader = options.csv || options.tsv || options.excel || options.table ||
      options.fmt !== undefined;
    const reading = {
      ...readingOf({ ...options, noHeaders: options.headerless }),
      // With no header to leave out of the output, --no-headers can only be about the input.
      doubtHeader: options.noHeaders && !printsHeader ? isUnusedBy(sql) : undefined,
      note,
    };
    // The function of a plugin or an extension may run SQL of its own.
    const isSelfContained = runsSql && !hasPlugins() && options.loadExtension.length === 0;
    await withConnection(save ?? ":memory:", options, async (connection) => {
      const files = paths.map(parseFileWord);
      await loadAsTables(connection, files, {
        ...reading,
        detectTypes: !options.noDetectTypes,
        isNeeded: isSelfContained ? namedColumns(sql) : undefined,
      });
      if (analyze) (await import("../cli/reports/analysis.ts")).printAnalysis(connection);
      else if (dump) {
        printLines((await import("../tables/describe/dump.ts")).dumpStatements(connection));
      } else if (schema) print(databaseSchema(connection));
      else if (runsSql) {
        await printQuery(
          connection,
          sql,
          await prepareSql(connection, { ...options, sql }),
          { ...options, noHeaders: options.noHeaders && printsHeader },
        );
      }
    });
  },
});

function isUnusedBy(sql: string): (names: readonly string[]) => boolean {
  const words = new Set(sql.toLowerCase().match(/\p{L}[\p{L}\d_]*/gu));
  return (names) => !names.some((name) => words.has(name.toLowerCase().split(" ")[0]));
}

function isFile(word: string): boolean {
  const { path } = parseFileWord(word);
  return path === "-" || !/\s/.test(path) || statOrNull(path) !== null;
}
