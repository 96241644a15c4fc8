// How far each reader of a history's changes has got.
import { UsageError } from "../../base/errors.ts";
import { findObject } from "../../tables/introspect.ts";
import { type ChangesOptions, resolveSpan } from "./changes.ts";
import type { HistoryLayout } from "./layout.ts";
import { type Point, selectPoints } from "./points.ts";

// A mark holds no id, of the namespace or of the commit, since a rebuild gives out new ones.
const SCHEMA = `CREATE TABLE IF NOT EXISTS "_strata_seen" (
   "namespace" TEXT,
   "name" TEXT,
   "hash" TEXT,
   "seconds" INTEGER,
   PRIMARY KEY ("namespace", "name")
)`;

/** The part of a span that `name` has not seen, and a function that marks it as seen. */
export function unseenSpan(
  layout: HistoryLayout,
  name: string,
  options: ChangesOptions,
): { span: Pick<ChangesOptions, "from" | "to">; remember: () => void } {
  if (name.trim() === "") throw new UsageError("--since-last needs a name.");
  const { connection, namespace } = layout;
  const [after, end] = resolveSpan(layout, options);
  const seen = markOf(layout, name);
  if (!end) return { span: {}, remember: () => {} };
  if (seen && seen.id >= end.id) return { span: { from: end, to: end }, remember: () => {} };
  const remember = (): void => {
    connection.exec(SCHEMA);
    connection.run(
      `insert or replace into _strata_seen select ?, ?, ?, seconds from _strata_commits
       where namespace = ? and commit_id = ?`,
      [namespace.name, name, end.hash, namespace.id, end.id],
    );
  };
  const from = seen && seen.id > (after?.id ?? 0) ? seen : after;
  return { span: { from, to: end }, remember };
}

/** If the branch was rewritten, the commit's time stands in for its hash. */
function markOf(layout: HistoryLayout, name: string): Point | undefined {
  const { connection, namespace } = layout;
  const mark = findObject(connection, "_strata_seen") &&
    connection.get<{ hash: string; seconds: number }>(
      "select hash, seconds from _strata_seen where namespace = ? and name = ?",
      [namespace.name, name],
    );
  if (!mark) return undefined;
  const last = (where: string, value: string | number): Point | undefined =>
    selectPoints(layout, where, "desc limit 1", [value])[0];
  return last("c.hash = ?", mark.hash) ?? last("f.seconds <= ?", mark.seconds);
}
