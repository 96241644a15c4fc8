import { toSqlValue } from "../../base/json-text.ts";
import type { SqlValue, Value } from "../../base/value.ts";
import type { Shapes } from "./shape.ts";
import type { InsertStatement } from "./statement.ts";
import { kindOf } from "./value-kinds.ts";

/** A way past RowWriter's checks, for records that are like those it has written. */
export class Lane {
  readonly #shapes: Shapes;
  readonly #isUpsert: boolean;
  readonly #places: Map<string, number>;
  readonly #known = new WeakMap<readonly string[], number[] | undefined>();

  /**
   * @param statement names every column in use
   * @param keyPlaces the places of the primary key among its columns
   */
  constructor(
    readonly statement: InsertStatement,
    readonly keyPlaces: readonly number[],
    shapes: Shapes,
    isUpsert: boolean,
  ) {
    this.#shapes = shapes;
    this.#isUpsert = isUpsert;
    this.#places = new Map(statement.columns.map(({ name }, i) => [name, i]));
  }

  /** Each key's column, if a record with these keys may be written with null in the others. */
  placesOf(keys: readonly string[]): number[] | undefined {
    const known = this.#known.get(keys);
    if (known) return known;
    const places = keys.map((key) => this.#places.get(key) ?? -1);
    const given = new Set(places);
    const fits = !given.has(-1) &&
      this.statement.columns.every(({ hasDefault }, i) =>
        given.has(i) || !(this.#isUpsert || hasDefault || this.keyPlaces.includes(i))
      );
    if (fits) this.#known.set(keys, places);
    return fits ? places : undefined;
  }

  /** What to bind for a value; undefined for a blank key, or a kind that is new to the column. */
  parameter(place: number, given: Value): SqlValue | undefined {
    const value = toSqlValue(given);
    if ((value === null || value === "") && this.keyPlaces.includes(place)) return undefined;
    if (value === null) return null;
    const column = this.statement.columns[place];
    return kindOf(value) & column.kinds ? this.#shapes.parameter(column, value) : undefined;
  }
}
