// The SQL that reads and writes an item's rows.
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { placeholders, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { type NamespaceTables, quotedTables, STAY_DIGITS } from "../names.ts";
import type { Column, Columns } from "./columns.ts";
import type { Item } from "./item.ts";
import { KnownIds } from "./known-ids.ts";

export class ItemRows {
  readonly #connection: Connection;
  readonly #tables: NamespaceTables;
  readonly #changedSql: string[] = [];
  #sql = { width: -1, select: "", insert: "", update: "", version: "" };
  readonly #staySql: string;
  readonly #findSql: string;
  #known: KnownIds | undefined;

  constructor(readonly columns: Columns) {
    this.#connection = columns.connection;
    this.#tables = quotedTables(columns.namespace.name);
    this.#findSql = `select _id from ${this.#tables.item} where _item_id = ?`;
    this.#staySql = `insert or replace into ${this.#tables.presence}
      (_item, _from_commit, _to_commit) values (?, ?, ?)`;
  }

  lastId(table: "item" | "version"): number {
    return this.#connection.value<number>(`select max(_id) from ${this.#tables[table]}`) ?? 0;
  }

  /** The items that are in the newest version. */
  *present(): Generator<Item> {
    const stays = this.#connection.arrays(
      `select _item, _from_commit from ${this.#tables.presence} where ${STAY_DIGITS} is null`,
    );
    for (const [id, since] of stays) yield { ...this.load(id as number), since: since as number };
  }

  /** The `_id` of an item that has been stored. */
  find(itemId: string): number | undefined {
    if (!this.#known && this.columns.writes.isThreaded) {
      this.#known = new KnownIds();
      for (const [id] of this.#connection.arrays(`select _item_id from ${this.#tables.item}`)) {
        this.#known.add(id as string);
      }
    }
    if (this.#known?.mayHave(itemId) === false) return undefined;
    return this.#connection.value<number>(this.#findSql, [itemId]);
  }

  /** How many items have had this id. The second has `-2` after its hash, and so on. */
  timesUsed(itemId: string): number {
    const sql = `select count(*) from ${this.#tables.item} where _item_id between ?1 and ?1 || '.'`;
    return this.#connection.value<number>(sql, [itemId])!;
  }

  load(id: number): Item {
    const [[itemId, commit, version, sources, ...cells]] = this.#connection
      .arrays(this.#statements().select, [id]);
    const entries = Object.entries<number>(JSON.parse(sources as string ?? "{}"));
    return {
      id,
      itemId: itemId as string,
      cells,
      sources: new Map(entries.map(([column, source]) => [Number(column), source])),
      version: version as number,
      commit: commit as number,
      since: 0,
      row: "current",
    };
  }

  versionCells(version: number): SqlValue[] {
    const names = quoteNames([...this.columns.list.map(({ name }) => name), "_id"]);
    const [cells] = this.#connection.arrays(
      `select ${names} from ${this.#tables.version} where _id = ?`,
      [version],
    );
    return cells;
  }

  write(item: Item): void {
    if (item.row === "current") return;
    const sql = this.#statements();
    const values: SqlValue[] = item.row === "missing" ? [item.itemId] : [];
    for (let i = 0; i < sql.width; i++) values.push(item.cells[i] ?? null);
    values.push(item.commit, item.id);
    this.columns.writes.run(item.row === "missing" ? sql.insert : sql.update, values);
    this.#known?.add(item.itemId);
    item.row = "current";
  }

  writeStay(item: Pick<Item, "id" | "since">, until: number | null): void {
    this.columns.writes.run(this.#staySql, [item.id, item.since, until]);
  }

  /** @param cells one for each column */
  writeVersion(id: number, item: Item, hash: string, cells: SqlValue[]): void {
    cells.push(id, item.id, item.version, item.commit, hash);
    this.columns.writes.run(this.#statements().version, cells);
  }

  writeChanged(version: number, changed: readonly Column[]): void {
    if (changed.length === 0) return;
    // OR FAIL spares SQLite a journal for each statement; the transaction is undone as a whole.
    const sql = this.#changedSql[changed.length] ??= `insert or fail into ${this.#tables.changed}
      (item_version, "column") values ${changed.map((_, i) => `(?1, ?${i + 2})`).join(", ")}`;
    const params = [version];
    for (const { id } of changed) params.push(id);
    this.columns.writes.run(sql, params);
  }

  writeSources(version: number, sources: ReadonlyMap<number, number>): void {
    if (sources.size === 0) return;
    let members = "";
    for (const { id } of this.columns.list) {
      const source = sources.get(id);
      if (source !== undefined) members += `,"${id}":${source}`;
    }
    this.columns.writes.run(
      "insert into _strata_sources (namespace, version, sources) values (?, ?, ?)",
      [this.columns.namespace.id, version, `{${members.slice(1)}}`],
    );
  }

  #statements(): {
    width: number;
    select: string;
    insert: string;
    update: string;
    version: string;
  } {
    const width = this.columns.list.length;
    if (this.#sql.width === width) return this.#sql;
    const names = this.columns.list.map(({ name }) => name);
    const { item, version } = this.#tables;
    const insert = (table: string, columns: string[]): string =>
      `insert or fail into ${table} (${quoteNames(columns)}) values (${
        placeholders(columns.length)
      })`;
    return this.#sql = {
      width,
      select: `select i._item_id, v._commit, v._version, s.sources
        ${names.map((name) => `, i.${quoteName(name)}`).join("")}
        from ${item} i
        left join ${version} v on v._id = (select max(_id) from ${version} where _item = i._id)
        left join _strata_sources s on s.namespace = ${this.columns.namespace.id} and s.version = v._id
        where i._id = ?`,
      insert: insert(item, ["_item_id", ...names, "_commit", "_id"]),
      update: `update or fail ${item} set ${
        names.map((name) => `${quoteName(name)} = ?, `).join("")
      }
        _commit = ? where _id = ?`,
      version: insert(version, [
        ...names,
        "_id",
        "_item",
        "_version",
        "_commit",
        "_item_full_hash",
      ]),
    };
  }
}
