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
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { languageOf, languageOptions } from "../cli/options/language.ts";
import { ProgressBar } from "../cli/progress.ts";
import { paramOption } from "../cli/options/sql.ts";
import { note, print, say } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { compileProgram, convertWithCode, settleConvertCode } from "../scripting/convert-code.ts";
import type { Program } from "../scripting/language.ts";
import { quoteName } from "../sqlite/quote.ts";
import { checkConvertOptions, previewConvert } from "../tables/convert/convert.ts";
import { ConvertError } from "../tables/convert/converter.ts";
import { requireColumns } from "../tables/introspect.ts";

export default command({
  summary: "Rewrite the values of columns with JavaScript or Python",
  description: "CODE is an expression of `value`, a body that returns, a function, or a script " +
    "that defines convert(value). With - it is read from standard input. If it fails for any " +
    "value, nothing changes.\n\n" +
    "Recipes: r.parsedate(value) and r.parsedatetime(value) write ISO dates, and take " +
    "dayfirst=True, yearfirst=True and errors=r.IGNORE or r.SET_NULL. r.jsonsplit(value) turns " +
    'a,b into a JSON array, and takes delimiter=";" and type=int or float.',
  examples: [
    "strata convert news.db articles headline 'value.toUpperCase()'",
    "strata convert news.db articles author 'value.strip().title()' --python",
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
    ...languageOptions,
    imports: repeated(text, "Give the code a module", { name: "import", label: "MODULE" }),
    dryRun: flag("Show what the first ten values would become, and change nothing"),
    multi: flag("The code returns an object, and each key fills a column"),
    where: option(text, "Convert only the rows that meet this SQL condition", { label: "SQL" }),
    param: paramOption,
    output: option(text, "Store the results in this column, added if need be", { label: "COLUMN" }),
    outputType: option(choice("integer", "float", "blob", "text"), "The type of an added column"),
    drop: flag("With --output or --multi, drop the original column"),
    silent: flag("Show no progress bar", { aliases: ["-s"] }),
    pdb: flag("If the code fails, print its stack trace, or open Python's debugger"),
    ...connectionOptions,
  },
  async run({ dbPath, table, columns, code, imports, dryRun, param, silent, pdb, ...given }) {
    if (code === "-") code = await new Response(Deno.stdin.readable).text();
    const options = { ...given, whereArgs: Object.fromEntries(param), pdb, note };
    checkConvertOptions(columns.length, options);
    if (!given.where) noteUnused({ "-p": param }, "without --where");
    noteUnused(
      { "--output-type": given.output === undefined && given.outputType },
      "without --output",
    );
    const program = await settleConvertCode(code, imports, { ...languageOf(given), note });
    using connection = await openConnection(dbPath, { ...given, readonly: dryRun });
    columns = [...new Set(requireColumns(connection, table, columns))];
    try {
      if (dryRun) {
        const converter = await compileProgram(program, [{ note }], options);
        const { samples, rows } = previewConvert(connection, table, columns[0], converter, options);
        for (const [from, to] of samples) print(`${shown(from)}\n --- becomes:\n${shown(to)}\n`);
        return print(`Would affect ${rows} row${rows === 1 ? "" : "s"}`);
      }
      using bar = new ProgressBar("rows", { silent });
      const progress = !silent && Deno.stderr.isTerminal() ? bar.update.bind(bar) : undefined;
      await convertWithCode(connection, table, columns, program, { ...options, progress });
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      if (pdb && error.cause instanceof Error) say(error.cause.stack ?? "");
      throw new StrataError(`${error.message}\n${advice(error, program)}Nothing was changed.`);
    }
  },
});

function shown(value: SqlValue): string {
  return value === null ? "None" : typeof value === "string" ? value : jsonText(value);
}

function advice({ column, value }: ConvertError, program: Program): string {
  if (value === null) {
    return `To leave nulls alone, add --where ${shellWord(`${quoteName(column)} is not null`)}. `;
  }
  return program.advice && `${program.advice} `;
}
