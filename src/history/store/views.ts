// Plain SQL over a history, for any SQLite client.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { columnName, fold, quotedTables, STAY_DIGITS } from "../names.ts";

/** What the SQL here needs to know of a history. */
export interface ViewSource {
  namespace: { id: number; name: string };
  columns: readonly { id: number; name: string }[];
  ids: readonly string[];
  /** An item's id may be written in another way in each version. */
  idsVary: boolean;
  hasCorrections: boolean;
}

/** Joins a version row `v` to `s`, which names the version row that set each of its values. */
export function joinSources({ namespace }: ViewSource): string {
  return `left join _strata_sources s on s.namespace = ${namespace.id} and s.version = v._id`;
}

/** The id of the version row that holds a column's value as of `v`: by default, the first. */
export function sourceOf({ namespace }: ViewSource, column: { id: number }): string {
  const first = `select min(_id) from ${
    quotedTables(namespace.name).version
  } where _item = v._item`;
  return `coalesce(json_extract(s.sources, '$."${column.id}"'), (${first}))`;
}

/** A column's value as of the version row `v` of the item `i`. */
export function valueOf(source: ViewSource, column: { id: number; name: string }): string {
  const name = quoteName(column.name);
  // Ids never change, and a filter on the item's own column can use its index.
  if (!source.idsVary && idColumns(source).some((id) => id.name === column.name)) {
    return `i.${name}`;
  }
  const { version } = quotedTables(source.namespace.name);
  const from = `from ${version} o where o._id = ${sourceOf(source, column)}`;
  // A subquery compares as the column that it selects; a union, as that of its last part.
  if (!source.hasCorrections) return `(select o.${name} ${from})`;
  return `(select coalesce((select value from _strata_corrections
    where namespace = ${source.namespace.id} and version = o._id and column_id = ${column.id}), o.${name})
    ${from} union all select i.${name} where 0)`;
}

export function idColumns<Column extends { name: string }>(
  { columns, ids }: { columns: readonly Column[]; ids: readonly string[] },
): Column[] {
  return ids.flatMap((id) => columns.find(({ name }) => fold(name) === fold(columnName(id))) ?? []);
}

/** When a commit took effect, in UTC, so that times compare as text. */
function timeOf(source: ViewSource, commit: string): string {
  return fact(source, "strftime('%Y-%m-%dT%H:%M:%S+00:00', seconds, 'unixepoch')", commit);
}

function fact({ namespace }: ViewSource, name: string, commit: string): string {
  return `(select ${name} from _strata_commits where namespace = ${namespace.id} and commit_id = ${commit})`;
}

/** One row for each stretch in which an item was present with the same values. */
function timeline(source: ViewSource): string {
  const { item, version, presence } = quotedTables(source.namespace.name);
  const from = "max(v._commit, p._from_commit)";
  const newestInStay = `coalesce(${fact(source, "newest", "p._to_commit")}, 9223372036854775807)`;
  const next = `(select n._commit from ${version} n
    where n._item = v._item and n._id > v._id order by n._id limit 1)`;
  const to = `coalesce(min(${next}, p._to_commit), ${next}, p._to_commit)`;
  const values = source.columns.map((column) =>
    `,\n  ${valueOf(source, column)} as ${quoteName(column.name)}`
  );
  return `select
  i._id as _item,
  i._item_id,
  v._version,
  ${timeOf(source, from)} as _valid_from,
  ${timeOf(source, to)} as _valid_to,
  cast(${from} as integer) as _from_commit,
  cast(${to} as integer) as _to_commit${values.join("")}
from ${item} i
  cross join ${presence} p on p._item = i._id
  cross join ${version} v on v._item = i._id
    and v._id >= (select max(f._id) from ${version} f
      where f._item = i._id and f._id <= ${fact(source, "newest", "p._from_commit")})
    and v._id <= ${newestInStay}
  ${joinSources(source)}`;
}

/** One row for each item. */
function lifespan(source: ViewSource): string {
  const { item, version, presence } = quotedTables(source.namespace.name);
  const stays = `from ${presence} p where p._item = i._id`;
  const newest =
    `(select max(commit_id) from _strata_commits where namespace = ${source.namespace.id})`;
  const end = fact(source, "seconds", `coalesce(p._to_commit, ${newest})`);
  const ids = idColumns(source).map(({ name }) => `\n  i.${quoteName(name)},`);
  return `select
  i._id as _item,
  i._item_id,${ids.join("")}
  ${timeOf(source, `(select min(p._from_commit) ${stays})`)} as _first_seen,
  ${timeOf(source, "i._commit")} as _last_changed,
  ${
    timeOf(source, `(select p._to_commit ${stays} order by p._from_commit desc limit 1)`)
  } as _removed_at,
  cast((select sum(${end} - ${fact(source, "seconds", "p._from_commit")}) ${stays}) as integer)
    as _seconds_present,
  cast((select count(*) from ${version} v where v._item = i._id) as integer) as _versions
from ${item} i`;
}

/** Make the views, and remake the two that name the data columns if those have changed. */
export function updateViews(connection: Connection, source: ViewSource): void {
  const { item, version, changed, presence, ...views } = quotedTables(source.namespace.name);
  connection.exec(`
CREATE VIEW IF NOT EXISTS ${views.detail} AS select
  c.commit_at as _commit_at,
  c.hash as _commit_hash,
  v.*,
  (select json_group_array(name) from columns where id in
    (select "column" from ${changed} where item_version = v._id)) as _changed_columns
from ${version} v join commits c on c.id = v._commit;
CREATE VIEW IF NOT EXISTS ${views.current} AS select * from ${item}
where _id in (select _item from ${presence} where ${STAY_DIGITS} is null);`);
  for (const [view, select] of [[views.timeline, timeline], [views.lifespan, lifespan]] as const) {
    const sql = `CREATE VIEW ${view} AS ${select(source)}`;
    if (connection.value("select 1 from sqlite_master where sql = ?", [sql])) continue;
    connection.exec(`DROP VIEW IF EXISTS ${view}; ${sql}`);
  }
}
