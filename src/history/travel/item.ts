// One item: its life, and the commit behind each of its values.
import type { SqlValue } from "../../base/value.ts";
import { quotedTables } from "../names.ts";
import { joinSources, sourceOf } from "../store/views.ts";
import { columnsAt, fromVersionsSql, valuesSql, versionAtSql } from "./as-of.ts";
import { type Change, changesBetween } from "./diff.ts";
import { type HistoryLayout, requireIds, select } from "./layout.ts";
import { type Point, selectPoints } from "./points.ts";

/** Something that happened to an item. */
export interface ItemEvent {
  commit: Point;
  event: "added" | "changed" | "removed" | "returned";
  /** The item's version after it. */
  version: number;
  changes: Change[];
}

/** A column's value, and the commit that set it. */
export interface Blame {
  column: string;
  value: SqlValue;
  commit: Point;
  version: number;
}

export function lifeOf(layout: HistoryLayout, item: number): ItemEvent[] {
  requireIds(layout);
  const { version, presence } = quotedTables(layout.namespace.name);
  const sql = `select ${
    ["v._commit", "v._version", ...valuesSql(layout, layout.columns)].join(", ")
  }
    ${fromVersionsSql(layout, `select _id as _version_id from ${version} where _item = ?`)}`;
  const versions = new Map(select(layout, sql, [item]).map(([commit, ...row]) => [commit, row]));
  const stays = [
    ...select(layout, `select _from_commit, _to_commit from ${presence} where _item = ?`, [item]),
  ];
  const [arrivals, departures] = [0, 1].map((end) => new Set(stays.map((stay) => stay[end])));
  const commits = JSON.stringify([...versions.keys(), ...arrivals, ...departures]);
  let [number, ...cells]: SqlValue[] = [0, ...layout.columns.map(() => null)];
  return pointsIn(layout, commits).map((commit) => {
    const [isNew, before] = [number === 0, cells];
    [number, ...cells] = versions.get(commit.id) ?? [number, ...cells];
    const event = isNew
      ? "added"
      : departures.has(commit.id)
      ? "removed"
      : arrivals.has(commit.id)
      ? "returned"
      : "changed";
    return {
      commit,
      event,
      version: number as number,
      changes: changesBetween(layout.columns, before, cells),
    };
  });
}

function pointsIn(layout: HistoryLayout, idsAsJson: string): Point[] {
  return selectPoints(layout, "f.commit_id in (select value from json_each(?))", "", [idsAsJson]);
}

/** An item that had left by `point` is shown as it last was. Empty if it had not yet appeared. */
export function blameOf(layout: HistoryLayout, item: number, point: Point): Blame[] {
  requireIds(layout);
  const { version } = quotedTables(layout.namespace.name);
  const wanted = `select ${versionAtSql(layout, "?1", point)} as _version_id`;
  const [cells] = select(
    layout,
    `select ${valuesSql(layout, layout.columns).join(", ")} ${fromVersionsSql(layout, wanted)}`,
    [item],
  );
  if (!cells) return [];
  const [sources] = select(
    layout,
    `select ${layout.columns.map((column) => sourceOf(layout, column)).join(", ")}
     from (${wanted}) join ${version} v on v._id = _version_id ${joinSources(layout)}`,
    [item],
  );
  const shown = new Set(columnsAt(layout, point));
  return layout.columns.flatMap((column, i) => {
    if (!shown.has(column) && cells[i] === null) return [];
    const { _commit, _version } = layout.connection.get<{ _commit: number; _version: number }>(
      `select _commit, _version from ${version} where _id = ?`,
      [sources[i]],
    )!;
    const [commit] = pointsIn(layout, `[${_commit}]`);
    return { column: column.key, value: cells[i], commit, version: _version };
  });
}
