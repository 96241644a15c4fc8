// The SQL that reads and writes an item's rows.
import type { SqlValue } from "../../base/value.ts";
import { AsciiText } from "../../sqlite/ascii-text.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { placeholders, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { type NamespaceTables, quotedTables, STAY_DIGITS } from "../names.ts";
import type { Column, Columns } from "./columns.ts";
import type { Item } from "./item.ts";
import { KnownIds } from "./known-ids.ts";

/** The SQL for one number of columns, and arrays for its parameters that are used again and again. */
interface Statements {
  width: number;
  select: string;
  insert: string;
  update: string;
  version: string;
  itemParams: SqlValue[];
  versionParams: SqlValue[];
}

/** Within one statement, SQLite appends to a table without searching it. */
const CHANGED_AT_ONCE = 100;

export class ItemRows {
  readonly #connection: Connection;
  readonly #tables: NamespaceTables;
  /** For one row, and for many. */
  readonly #changedSql: string[];
  #changed: number[] = [];
  #sql: Statements | undefined;
  readonly #staySql: string;
  readonly #findSql: string;
  #known: KnownIds | undefined;
  /** The items whose rows wait for new columns. */
  readonly #waiting = new Set<string>();
  readonly #sources = new AsciiText();

  constructor(readonly columns: Columns) {
    this.#connection = columns.connection;
    this.#tables = quotedTables(columns.namespace.name);
    // OR FAIL spares SQLite a journal for each statement; the transaction is undone as a whole.
    this.#changedSql = [1, CHANGED_AT_ONCE].map((rows) =>
      `insert or fail into ${this.#tables.changed} (item_version, "column")
       values ${Array(rows).fill("(?, ?)").join(", ")}`
    );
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
    if (this.#waiting.has(itemId)) this.columns.addPending();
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
    this.columns.addPending();
    const sql = `select count(*) from ${this.#tables.item} where _item_id between ?1 and ?1 || '.'`;
    return this.#connection.value<number>(sql, [itemId])!;
  }

  load(id: number): Item {
    this.columns.addPending();
    const [[itemId, commit, version, sources, ...cells]] = this.#connection
      .arrays(this.#statements().select, [id]);
    const byColumnId: Record<number, number> = JSON.parse(sources as string ?? "{}");
    return {
      id,
      itemId: itemId as string,
      cells,
      sources: this.columns.list.map(({ id }) => byColumnId[id] ?? 0),
      version: version as number,
      commit: commit as number,
      since: 0,
      row: "current",
    };
  }

  versionCells(version: number): SqlValue[] {
    this.columns.addPending();
    const names = quoteNames([...this.columns.list.map(({ name }) => name), "_id"]);
    const [cells] = this.#connection.arrays(
      `select ${names} from ${this.#tables.version} where _id = ?`,
      [version],
    );
    return cells;
  }

  write(item: Item): void {
    if (item.row === "current") return;
    if (this.columns.hasPending) return this.#writeLater(item);
    const sql = this.#statements();
    const params = sql.itemParams;
    for (let i = 0; i < sql.width; i++) params[i] = i < item.cells.length ? item.cells[i] : null;
    [params[sql.width], params[sql.width + 1], params[sql.width + 2]] = [
      item.itemId,
      item.commit,
      item.id,
    ];
    this.columns.writes.run(item.row === "missing" ? sql.insert : sql.update, params);
    this.#known?.add(item.itemId);
    item.row = "current";
  }

  #writeLater(item: Item): void {
    const asNow = { ...item, cells: item.cells.slice() };
    item.row = "current";
    this.#waiting.add(item.itemId);
    this.columns.afterPending(() => {
      this.#waiting.delete(item.itemId);
      this.write(asNow);
    });
  }

  writeStay(item: Pick<Item, "id" | "since">, until: number | null): void {
    this.columns.writes.run(this.#staySql, [item.id, item.since, until]);
  }

  /** @param kept the columns whose values the row holds */
  writeVersion(id: number, item: Item, hash: string, kept: readonly Column[]): void {
    if (this.columns.hasPending) {
      const [asNow, columns] = [{ ...item, cells: item.cells.slice() }, kept.slice()];
      return this.columns.afterPending(() => this.writeVersion(id, asNow, hash, columns));
    }
    const { version, versionParams: params, width } = this.#statements();
    for (let i = 0; i < width; i++) params[i] = null;
    for (const { index } of kept) params[index] = item.cells[index];
    params[width] = id;
    params[width + 1] = item.id;
    params[width + 2] = item.version;
    params[width + 3] = item.commit;
    params[width + 4] = hash;
    this.columns.writes.run(version, params);
  }

  /** The rows wait until there are many, or until `flushChanged`. */
  writeChanged(version: number, changed: readonly Column[]): void {
    for (let i = 0; i < changed.length; i++) {
      if (this.#changed.push(version, changed[i].id) < 2 * CHANGED_AT_ONCE) continue;
      this.columns.writes.run(this.#changedSql[1], this.#changed);
      this.#changed = [];
    }
  }

  flushChanged(): void {
    for (let i = 0; i < this.#changed.length; i += 2) {
      this.columns.writes.run(this.#changedSql[0], this.#changed.slice(i, i + 2));
    }
    this.#changed = [];
  }

  writeSources(version: number, { sources }: Item): void {
    const text = this.#sources.clear();
    for (let i = 0; i < sources.length; i++) {
      if (sources[i] === 0) continue;
      text.add(text.length === 0 ? '{"' : ',"').addDigits(this.columns.list[i].id);
      text.add('":').addDigits(sources[i]);
    }
    if (text.length === 0) return;
    this.columns.writes.run(
      "insert into _strata_sources (namespace, version, sources) values (?, ?, ?)",
      [this.columns.namespace.id, version, text.add("}")],
    );
  }

  #statements(): Statements {
    const width = this.columns.list.length;
    if (this.#sql?.width === width) return this.#sql;
    const names = this.columns.list.map(({ name }) => name);
    const { item, version } = this.#tables;
    const insert = (table: string, columns: string[]): string =>
      `insert or fail into ${table} (${quoteNames(columns)}) values (${
        placeholders(columns.length)
      })`;
    return this.#sql = {
      width,
      itemParams: new Array(width + 3),
      versionParams: new Array(width + 5),
      select: `select i._item_id, v._commit, v._version, s.sources
        ${names.map((name) => `, i.${quoteName(name)}`).join("")}
        from ${item} i
        left join ${version} v on v._id = (select max(_id) from ${version} where _item = i._id)
        left join _strata_sources s on s.namespace = ${this.columns.namespace.id} and s.version = v._id
        where i._id = ?`,
      insert: insert(item, [...names, "_item_id", "_commit", "_id"]),
      update: `update or fail ${item} set ${
        names.map((name) => `${quoteName(name)} = ?, `).join("")
      }
        _item_id = ?, _commit = ? where _id = ?`,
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
