import { UsageError } from "../../base/errors.ts";
import type { HistoryLayout } from "../../history/travel/layout.ts";
import type { Connection } from "../../sqlite/connection.ts";

export function copyDatabase(
  connection: Connection,
  scratch: (name: string) => string,
  shown?: HistoryLayout[],
): string {
  if (shown) throw new UsageError("--include-database does not go with --exclude or --namespace.");
  const path = scratch("whole.db");
  connection.run("vacuum into ?", [path]);
  return path;
}
