// What the time-travel commands share.
import { writeLines } from "../../formats/write/output-buffer.ts";
import { History } from "../../history/travel/history.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { type Option, option, text } from "../command.ts";
import { openConnection } from "./connection.ts";
import { type OutputSettings, printLines } from "./output.ts";
import { note, useColor, writeOut } from "../streams.ts";

export const namespaceOption: { namespace: Option<string | undefined> } = {
  namespace: option(text, "The history to read, if the database has several", { aliases: ["-n"] }),
};

export const labelOption: { label: Option<string | undefined> } = {
  label: option(text, "The column to call items by; by default, chosen from the data", {
    label: "COLUMN",
  }),
};

export const WHEN_HELP = `A moment is a commit hash or its prefix, a date or time (2024-03-02,
  2024-03-02T14:30-08:00), first, latest or latest~3. A bare date means its end, in UTC.`;

/** Open a history, and read it in one transaction, so that a running import cannot change it midway. */
export async function withHistory<T>(
  path: string,
  { namespace, label, writes = false }: { namespace?: string; label?: string; writes?: boolean },
  work: (history: History, connection: Connection) => T | Promise<T>,
): Promise<T> {
  using connection = await openConnection(path, { readonly: !writes });
  using transaction = connection.begin();
  const result = await work(new History(connection, { namespace, label, exact: true }), connection);
  transaction.commit();
  return result;
}

/** The items that the words stand for. A guess is told, since it may not be what was meant. */
export function itemsCalled(history: History, words: string[]): number[] {
  const { items, guess } = history.search(...words);
  if (guess !== undefined) note(`this is the item ${guess}`);
  return items;
}

/** Whether an output option chooses a format for rows. */
export function wantsRows(settings: OutputSettings): boolean {
  const { nl, arrays, csv, tsv, excel, table, fmt, parquet } = settings;
  return Boolean(nl || arrays || csv || tsv || excel || table || fmt || parquet);
}

/** Print lines whose values are escaped already, and which may have colours. */
export function printStyled(lines: (color: boolean) => Iterable<string>): void {
  // printLines would show the colours' escapes as text.
  if (useColor()) writeLines(writeOut, lines(true));
  else printLines(lines(false));
}
