// Where items are, as a map draws them. All of it is plain data, fit for JSON.
import type { Row } from "../../../sqlite/statement.ts";
import { briefText, toNumber } from "../cells.ts";
import { amountText } from "../chart/scale.ts";
import { timeText } from "../chart/time.ts";
import { listText, type PlaceColumns, type ShownHistory } from "./shown-history.ts";

/** A latitude and a longitude. */
export type Spot = [number, number];

export interface ItemRecord {
  item: number;
  record: Row;
}

export interface Mark {
  label: string;
  href?: string;
  /** A shape's is its first corner. */
  spot: Spot;
  /** GeoJSON, unless it is a point. */
  shape?: object;
  size: number | null;
  /** Its telling columns, with their values as text. */
  facts: [string, string][];
}

/** The items of one moment. */
export interface Frame {
  present: number;
  marks: Mark[];
}

/** What stays the same while a map plays. */
export interface Backdrop {
  /** A sample of the places that items have had. */
  spots: Spot[];
  /** For each measure, the size of the largest mark. */
  largest: [string, number][];
}

const MOST_SPOTS = 6000;
const MOST_FACTS = 5;

export function placeOf(
  columns: PlaceColumns,
  record: Row,
): Pick<Mark, "spot" | "shape"> | undefined {
  const [latitude, longitude, geometry] = [columns.latitude, columns.longitude, columns.geometry]
    .map((column) => column === undefined ? null : record[column] ?? null);
  const shaped = typeof geometry === "string" ? shapeIn(geometry) : undefined;
  const spot = spotAt(toNumber(latitude), toNumber(longitude));
  return shaped ?? (spot && { spot });
}

/** Publishers write 0, 0 for "unknown". */
function spotAt(latitude: unknown, longitude: unknown): Spot | undefined {
  if (typeof latitude !== "number" || typeof longitude !== "number") return undefined;
  const isOnEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  return isOnEarth && (latitude !== 0 || longitude !== 0) ? [latitude, longitude] : undefined;
}

/** GeoJSON, or an object with a latitude and a longitude. */
function shapeIn(text: string): Pick<Mark, "spot" | "shape"> | undefined {
  try {
    const json = JSON.parse(text);
    const degrees = (name: RegExp): number | null =>
      toNumber(json[Object.keys(json).find((key) => name.test(key))!] ?? null);
    const named = spotAt(degrees(/^lat(itude)?$/i), degrees(/^(lng|lon|long|longitude)$/i));
    if (named) return { spot: named };
    const shape = json.type === "Feature" ? json.geometry : json;
    const [longitude, latitude] = (shape.geometries?.[0] ?? shape).coordinates.flat(3);
    const spot = spotAt(latitude, longitude);
    return spot && (shape.type === "Point" ? { spot } : { spot, shape });
  } catch {
    return undefined; // Any other text is no place.
  }
}

/** A mark for each item that has a place, the largest first. `by` is the column that sizes them. */
export function marksOf(history: ShownHistory, items: ItemRecord[], by?: string): Mark[] {
  const { place = {}, telling, measures, hasItems } = history.facts;
  const textOf = (column: string, record: Row): string => {
    const [text, time] = [
      briefText(listText(record[column]) ?? record[column], 60),
      history.timeIn(column, record[column]),
    ];
    return time ? `${timeText(time)} UTC` : measures.includes(column) ? amountText(text) : text;
  };
  return items.flatMap(({ item, record }): Mark | [] => {
    const where = placeOf(place, record);
    if (!where) return [];
    const known = telling.filter((column) => (record[column] ?? "") !== "").slice(0, MOST_FACTS);
    return {
      ...where,
      label: history.itemLabel(record, item),
      href: hasItems ? history.itemHref(item) : undefined,
      size: by === undefined ? null : toNumber(record[by] ?? null),
      facts: known.map((column) => [column, textOf(column, record)]),
    };
  }).sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
}

/** Takes the oldest items first, so that new ones do not change what is drawn behind them. */
export function backdropOf({ facts }: ShownHistory, records: Iterable<Row>): Backdrop {
  const spots = new Map<string, Spot>();
  const largest = facts.measures.map((column): [string, number] => [column, 0]);
  for (const record of records) {
    for (const entry of largest) {
      const size = toNumber(record[entry[0]] ?? null) ?? 0;
      if (size > entry[1] && size < Infinity) entry[1] = size;
    }
    const spot = spots.size < MOST_SPOTS && placeOf(facts.place ?? {}, record)?.spot;
    const rounded = spot && spot.map((degrees) => Number(degrees.toFixed(3))) as Spot;
    if (rounded) spots.set(`${rounded}`, rounded);
  }
  return { spots: [...spots.values()], largest };
}
