import { StrataError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import type { SqlValue } from "../base/value.ts";
import { shellWord } from "../base/wording.ts";
import {
  choice,
  command,
  existingDatabase,
  flag,
  many,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/connection.ts";
import { ProgressBar } from "../cli/progress.ts";
import { paramOption } from "../cli/sql-options.ts";
import { note, print, say } from "../cli/streams.ts";
import { compileConverter, convertWithCode } from "../scripting/convert-code.ts";
import { importModules } from "../scripting/snippet.ts";
import { quoteName } from "../sqlite/quote.ts";
import { checkConvertOptions, ConvertError, previewConvert } from "../tables/convert/convert.ts";
import { requireColumns } from "../tables/introspect.ts";

export default command({
  summary: "Rewrite the values of columns with JavaScript",
  description: "CODE is an expression of `value`, a body that returns, a function, or a script " +
    "that defines convert(value). With - it is read from standard input. If it fails for any " +
    "value, nothing changes.\n\n" +
    "Recipes: r.parsedate(value) and r.parsedatetime(value) write ISO dates, and take " +
    "{dayfirst, yearfirst, errors: r.IGNORE or r.SET_NULL}. r.jsonsplit(value) turns a,b into a " +
    'JSON array, and takes {delimiter, type: "int" or "float"}.',
  examples: [
    "strata convert news.db articles headline 'value.toUpperCase()'",
    "strata convert news.db articles published r.parsedate --dry-run",
    "strata convert news.db articles body 'value.length' --output size --output-type integer",
  ],
  args: {
    dbPath: existingDatabase,
    table: text,
    columns: many(text, { required: true }),
    code: text,
  },
  options: {
    imports: repeated(text, "Give the code a module: a file, npm:NAME or a Node built-in", {
      name: "import",
      label: "MODULE",
    }),
    dryRun: flag("Show what the first ten values would become, and change nothing"),
    multi: flag("The code returns an object, and each key fills a column"),
    where: option(text, "Convert only the rows that meet this SQL condition", { label: "SQL" }),
    param: paramOption,
    output: option(text, "Store the results in this column, added if need be", { label: "COLUMN" }),
    outputType: option(choice("integer", "float", "blob", "text"), "The type of an added column"),
    drop: flag("With --output or --multi, drop the original column"),
    silent: flag("Show no progress bar", { aliases: ["-s"] }),
    pdb: flag("If the code throws, print its stack trace"),
    ...connectionOptions,
  },
  async run({ dbPath, table, columns, code, imports, dryRun, param, silent, pdb, ...given }) {
    if (code === "-") code = await new Response(Deno.stdin.readable).text();
    const scope = await importModules(imports);
    const options = { ...given, whereArgs: Object.fromEntries(param), scope, note };
    checkConvertOptions(columns.length, options);
    using connection = await openConnection(dbPath, { ...given, readonly: dryRun });
    columns = requireColumns(connection, table, columns);
    try {
      if (dryRun) {
        const converter = await compileConverter(code, scope, { note });
        const { samples, rows } = previewConvert(connection, table, columns[0], converter, options);
        for (const [from, to] of samples) print(`${shown(from)}\n --- becomes:\n${shown(to)}\n`);
        return print(`Would affect ${rows} row${rows === 1 ? "" : "s"}`);
      }
      using bar = new ProgressBar("rows", { silent });
      const progress = !silent && Deno.stderr.isTerminal() ? bar.update.bind(bar) : undefined;
      await convertWithCode(connection, table, columns, code, { ...options, progress });
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      if (pdb && error.cause instanceof Error) say(error.cause.stack ?? "");
      throw new StrataError(`${error.message}\n${advice(error)}Nothing was changed.`);
    }
  },
});

function shown(value: SqlValue): string {
  return value === null ? "None" : typeof value === "string" ? value : jsonText(value);
}

function advice({ column, value, cause }: ConvertError): string {
  if (value === null) {
    return `To leave nulls alone, add --where ${shellWord(`${quoteName(column)} is not null`)}. `;
  }
  return /is not (a function|defined)/.test(`${cause}`) ? "The code must be JavaScript. " : "";
}
