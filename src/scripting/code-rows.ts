// `--code`: users' code that makes the rows.
import { StrataError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { InsertOptions, InsertResult } from "../tables/insert/options.ts";
import { RowConverter } from "../tables/insert/insert.ts";
import { RowWriter } from "../tables/insert/row-writer.ts";
import { definitionsOf } from "./definitions.ts";
import { type LanguageChoice, type Program, settleScript } from "./language.ts";
import { runUserCode } from "./snippet.ts";

/**
 * @param source code, or the path of a file, that defines `rows`: an iterable or a function that
 * gives one. In JavaScript, either may be async.
 */
export async function insertFromCode(
  connection: Connection,
  table: string,
  source: string,
  options: InsertOptions & LanguageChoice & { stopAfter?: number; imports?: string[] } = {},
): Promise<InsertResult> {
  const { stopAfter = Infinity, imports = [] } = options;
  const program = await settleScript(source, imports, options);
  const rows = program.language === "python"
    ? await (await import("./python/scripts.ts")).pythonRows(program, stopAfter)
    : await rowsOf(program);
  using writer = new RowWriter(connection, table, options);
  const converter = new RowConverter();
  for (let left = stopAfter; left > 0;) {
    const step = await awaitUserCode(() => rows.next());
    if (step.done) break;
    const record = converter.recordOf(step.value);
    if (record === null) continue;
    writer.write(record);
    left--;
  }
  return writer.finish();
}

async function rowsOf(program: Program): Promise<Iterator<unknown> | AsyncIterator<unknown>> {
  const defined = new Map(await definitionsOf(program, "--code", ["rows"])).get("rows");
  const rows = await awaitUserCode(() => typeof defined === "function" ? defined() : defined);
  if (typeof rows !== "object" || rows === null) {
    throw new StrataError(
      "--code must define a 'rows' function or iterable of rows to insert",
    );
  }
  if (Symbol.asyncIterator in rows) return rows[Symbol.asyncIterator]();
  return Iterator.from(Symbol.iterator in rows && !(rows instanceof Map) ? rows : [rows]);
}

async function awaitUserCode<T>(call: () => T): Promise<Awaited<T>> {
  try {
    return await call();
  } catch (error) {
    return runUserCode(() => {
      throw error;
    });
  }
}
