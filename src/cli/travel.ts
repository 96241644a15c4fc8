// What the time-travel commands share.
import { History } from "../history/travel/history.ts";
import { type Option, option, text } from "./command.ts";
import { openConnection } from "./connection.ts";
import type { Connection } from "../sqlite/connection.ts";

export const namespaceOption: { namespace: Option<string | undefined> } = {
  namespace: option(text, "The history to read, if the database has several", { aliases: ["-n"] }),
};

export const WHEN_HELP = `A moment is a commit hash or its prefix, a date or time (2024-03-02,
  2024-03-02T14:30-08:00), first, latest or latest~3. A bare date means its end, in UTC.`;

/** Open a history, and read it in one transaction, so that a running import cannot change it midway. */
export async function withHistory<T>(
  path: string,
  { namespace, writes = false }: { namespace?: string; writes?: boolean },
  work: (history: History, connection: Connection) => T | Promise<T>,
): Promise<T> {
  using connection = await openConnection(path, { readonly: !writes });
  using transaction = connection.begin();
  const result = await work(new History(connection, { namespace, exact: true }), connection);
  transaction.commit();
  return result;
}
