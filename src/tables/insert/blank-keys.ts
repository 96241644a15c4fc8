// Rows that come without a key. SQLite gives such a row the next number, which a later row may
// really have; and all empty texts are one key. Neither may make a row take another's place.
import { jsonText } from "../../base/json-text.ts";
import type { SqlValue } from "../../base/value.ts";
import { count } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { PrimaryKeyError } from "../errors.ts";
import { findName, primaryKeys, rowidAlias } from "../introspect.ts";
import type { InsertOptions } from "./options.ts";
import type { TargetColumn } from "./target.ts";

export class BlankKeys {
  /** The table's primary key. */
  readonly keys: string[];
  readonly #connection: Connection;
  readonly #table: string;
  readonly #isNumbered: boolean;
  /** A row whose key is taken goes, or makes another go, with no error. */
  readonly #overwrites: boolean;
  /** The numbers that SQLite gave out, as ascending pairs: the one before the first, and the last. */
  readonly #numbers: number[] = [];
  #blanks = 0;
  #hasKeyedRows = false;
  #firstPlace: string | undefined;
  /** The row whose key is the empty text. */
  #emptyKeyed: { place: string; content: string } | undefined;

  constructor(connection: Connection, table: string, { replace, ignore, upsert }: InsertOptions) {
    this.#connection = connection;
    this.#table = table;
    this.keys = primaryKeys(connection, table);
    this.#isNumbered = rowidAlias(connection, table) !== undefined;
    this.#overwrites = Boolean(replace || ignore || upsert);
  }

  /** Where a record with these columns has each part of its key; -1 if nowhere. */
  placesIn(columns: readonly TargetColumn[]): number[] {
    return this.keys.map((key) => columns.findIndex(({ name }) => findName(name, [key]) === key));
  }

  /** Whether SQLite will choose the record's key. */
  getsNumber(places: number[], values: readonly SqlValue[], isText: boolean): boolean {
    if (!this.#isNumbered) return false;
    const key = places[0] === -1 ? null : values[places[0]];
    return key === null || isText && key === "";
  }

  /** Run `write`, whose rows all get their keys from SQLite. */
  numbering(rows: number, place: string, write: () => void): void {
    this.#blanks += rows;
    this.#firstPlace ??= place;
    if (!this.#overwrites) return write();
    const before = this.#highest();
    write();
    if (this.#numbers.at(-1) === before) this.#numbers.pop();
    else this.#numbers.push(before);
    this.#numbers.push(this.#highest());
  }

  /** Call before a record that brings its own key is written. */
  check(
    places: number[],
    values: readonly SqlValue[],
    row: number,
    place: (row: number) => string,
  ): void {
    const key = places.length === 0 ? 0 : values[places[0]] ?? null;
    const isBlank = (key === "" || key === null) && places.every((i) => (values[i] ?? "") === "");
    if (isBlank) return this.#checkBlank(places, values, place(row));
    this.#hasKeyedRows = true;
    if (this.#numbers.length > 0 && this.#wasGivenOut(Number(key))) {
      throw new PrimaryKeyError(
        `${place(row)}: ${
          quoteNames(this.keys)
        } is ${key}, the number that an earlier row was given ` +
          "because it had none. Give every row a key, or put the rows without one last.",
      );
    }
  }

  /** Call for rows that are written without `check`, none of which has a blank key. */
  addKeyedRows(): void {
    this.#hasKeyedRows = true;
  }

  /** A CSV file's blank cell is no request for a number, and the next load could not find its row. */
  refuseNumberedText(): void {
    if (!this.#isNumbered || !this.#overwrites || !this.#isMixed) return;
    throw new PrimaryKeyError(
      `${this.#firstPlace}: the key ${quoteNames(this.keys)} is blank, and a number for it ` +
        "could be another row's. Give every row a key.",
    );
  }

  /** What to tell if some rows had keys and some did not. */
  describe(): string | undefined {
    if (!this.#isMixed) return undefined;
    const outcome = this.#isNumbered
      ? "given the next free number, which a later row may really have"
      : "stored with a blank key, which does not identify a row";
    const rows = count(this.#blanks, "row");
    return `${rows} with no ${quoteNames(this.keys)} (the first: ${this.#firstPlace}): ${outcome}`;
  }

  #checkBlank(places: number[], values: readonly SqlValue[], place: string): void {
    this.#blanks++;
    this.#firstPlace ??= place;
    // To SQLite, no null is the same as another.
    if (!this.#overwrites || places.some((i) => values[i] !== "")) return;
    const content = jsonText([...values]);
    this.#emptyKeyed ??= { place, content };
    if (content === this.#emptyKeyed.content) return;
    throw new PrimaryKeyError(
      `${place}: ${quoteNames(this.keys)} is blank, as it is at ${this.#emptyKeyed.place}, so ` +
        "one of the two rows would be lost. Give every row a key.",
    );
  }

  get hasBlanks(): boolean {
    return this.#blanks > 0;
  }

  get #isMixed(): boolean {
    return this.#blanks > 0 && this.#hasKeyedRows;
  }

  #highest(): number {
    const sql = `select max(${quoteName(this.keys[0])}) from ${quoteName(this.#table)}`;
    return Number(this.#connection.value(sql) ?? 0);
  }

  #wasGivenOut(key: number): boolean {
    let [low, high] = [0, this.#numbers.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#numbers[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low % 2 === 1;
  }
}
