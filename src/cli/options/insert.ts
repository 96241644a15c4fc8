// What insert and upsert have in common, which is nearly everything.
import { StrataError } from "../../base/errors.ts";
import { count, grouped, shellWord } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { InsertOptions, InsertResult } from "../../tables/insert/options.ts";
import { ExtraColumnError, KeylessUpsertError, LooseKeyError } from "../../tables/insert/target.ts";
import { loadFile } from "../../loading/load-file.ts";
import {
  choice,
  database,
  flag,
  inputFile,
  option,
  optional,
  type Parsed,
  repeated,
  text,
  tuple,
} from "../command.ts";
import { connectionOptions, withConnection } from "./connection.ts";
import { describesFile, feedOptionsOf, inputOptions } from "./input.ts";
import { languageOf } from "./language.ts";
import { ProgressBar } from "../progress.ts";
import { note, say } from "../streams.ts";
import { noteUnmetOptions } from "./unmet.ts";

export const insertArguments = { database, table: text, file: optional(inputFile) };

export const insertOptions = {
  pk: repeated(text, "The primary key's column; several make a compound key", { label: "COLUMN" }),
  hashId: option(text, "Make a primary key of this name from a hash of each row", {
    label: "NAME",
  }),
  hashIdColumns: repeated(text, "Hash only this column", {
    name: "hash-id-column",
    label: "COLUMN",
  }),
  ...inputOptions,
  code: option(text, "Code, or a file of it, that defines the rows, in place of FILE", {
    label: "CODE",
  }),
  alter: flag("Add the columns that an existing table lacks"),
  notNull: repeated(text, "Create this column as NOT NULL", { label: "COLUMN" }),
  defaults: repeated(tuple(text, text), "Create this column with a default", {
    name: "default",
    label: "COLUMN VALUE",
  }),
  columns: repeated(
    tuple(text, choice("INTEGER", "TEXT", "FLOAT", "REAL", "BLOB", "ANY")),
    "Create this column as integer, text, real, float, blob or any",
    { name: "type", label: "COLUMN TYPE" },
  ),
  noDetectTypes: flag("Create every column of a CSV file as text"),
  detectTypes: flag("Detect the types of CSV columns, as is the default", {
    aliases: ["-d"],
    hidden: true,
  }),
  strict: flag("Create a STRICT table"),
  analyze: flag("Run ANALYZE on the table afterwards"),
  ...connectionOptions,
};

type Values =
  & Parsed<typeof insertArguments>
  & Parsed<typeof insertOptions>
  & Pick<InsertOptions, "ignore" | "replace" | "truncate" | "upsert">;

export async function runInsert(values: Values): Promise<void> {
  checkSource(values);
  const showsCounts = !values.silent && Deno.stderr.isTerminal();
  const result = await withConnection(values.database, values, async (connection) => {
    try {
      const result = await load(connection, { ...values, countReplaced: showsCounts });
      noteUnmetOptions(connection, values.table, values);
      return result;
    } catch (error) {
      throw withHint(error, values);
    }
  });
  if (showsCounts) say(summary(result, values));
}

function checkSource(values: Values): void {
  languageOf(values, (values.code ?? values.convert) !== undefined);
  if (values.file === undefined && values.code === undefined) {
    throw new StrataError("Provide either a FILE argument or --code. Standard input is -.");
  }
  if (values.file !== undefined && values.code !== undefined) {
    throw new StrataError("--code cannot be used with a FILE argument");
  }
  if (values.code !== undefined && describesFile(values)) {
    throw new StrataError("--code cannot be used with input format options");
  }
  if (values.ignore && values.replace) {
    throw new StrataError("Use either --ignore or --replace, not both.");
  }
}

async function load(
  connection: Connection,
  values: Values & Pick<InsertOptions, "countReplaced">,
): Promise<InsertResult> {
  const { table, file, code } = values;
  if (code !== undefined) {
    const { insertFromCode } = await import("../../scripting/code-rows.ts");
    return await insertFromCode(connection, table, code, {
      ...values,
      ...languageOf(values),
      note,
    });
  }
  using bar = new ProgressBar("bytes", values);
  return await loadFile(connection, table, file!, {
    ...values,
    convert: undefined,
    ...await feedOptionsOf(values, bar),
    detectTypes: !values.noDetectTypes,
  });
}

function withHint(error: unknown, { database, table, pk }: Values): unknown {
  if (error instanceof ExtraColumnError) {
    error.message += "\n\nTry using --alter to add additional columns";
  }
  if (error instanceof LooseKeyError) {
    const words = [database, table, ...pk].map(shellWord).join(" ");
    error.message += `\nMake it so with: strata create-index ${words} --unique`;
  }
  if (error instanceof KeylessUpsertError) error.message += "\nName its columns with --pk.";
  return error;
}

function summary({ inserted, replaced, ignored }: InsertResult, values: Values): string {
  const parts = [`${count(inserted, "row")} inserted`];
  if (values.replace) parts.push(`${grouped(replaced)} replaced`);
  if (values.upsert) parts.push(`${grouped(replaced)} updated`);
  if (values.ignore) parts.push(`${grouped(ignored)} ignored`);
  return `${values.table}: ${parts.join(", ")}`;
}
