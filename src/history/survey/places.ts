// The parts of a JSON, YAML or XML document that could be its records.
import type { Value } from "../../base/value.ts";
import { TOP } from "../../formats/read/path.ts";
import type { RecordsShape } from "../../formats/read/reader.ts";
import { share, sum } from "./survey.ts";

export interface Place {
  path: string;
  records: RecordsShape;
  items: Value[];
  /** What another version's records would share with these: column names, or the keys. */
  marks: Set<string>;
  /** Its share of the document's values. */
  share: number;
}

const DEEPEST = 8;
const ITEMS_TO_JUDGE = 30;
/** An object with this many plain values of one type is a table, whatever its keys are like. */
const MANY_ENTRIES = 40;

export function placesIn(document: Value): Place[] {
  const total = sizeOf(document);
  const places: Place[] = [];
  const visit = (value: Value, path: string, depth: number): void => {
    const add = (records: RecordsShape, items: Value[], marks: Iterable<string>): void => {
      const part = share(sum(items, sizeOf), total);
      places.push({ path: path || TOP, records, items, marks: new Set(marks), share: part });
    };
    const below = (key: string): string => path === "" ? key : `${path}.${key}`;
    if (Array.isArray(value)) {
      const some = value.slice(0, ITEMS_TO_JUDGE);
      const shape = shapeOf(some);
      add(shape, value, some.flatMap(keysOf));
      // A list of one may be only a wrapping.
      if (value.length === 1 && shape !== "features") visit(value[0], below("0"), depth + 1);
    } else if (value instanceof Map && depth < DEEPEST) {
      const entries = keyedEntries(value);
      if (entries) add("keyed", entries, value.keys());
      if (entries && value.size >= MANY_ENTRIES) return;
      value.forEach((item, key) => visit(item, below(key), depth + 1));
    }
  };
  visit(document, "", 0);
  return places;
}

function shapeOf(items: Value[]): RecordsShape {
  if (items.length === 0) return "list";
  if (items.every(isFeature)) return "features";
  return items.some((item) => item instanceof Map) ? "list" : "values";
}

export function sizeOf(value: Value): number {
  return value instanceof Map || Array.isArray(value) ? sum(value.values(), sizeOf) : 1;
}

function keysOf(value: Value): string[] {
  return value instanceof Map ? [...value.keys()] : [];
}

function isFeature(value: Value): boolean {
  if (!(value instanceof Map)) return false;
  if (value.get("type") === "Feature") return true;
  const isArcGis = value.keys().every((key) => /^(attributes|geometry|centroid)$/.test(key));
  return isArcGis && value.get("attributes") instanceof Map ||
    value.has("geometry") && value.get("properties") instanceof Map;
}

/** The entries of an object whose keys are ids, and not the names of fields. */
function keyedEntries(object: Map<string, Value>): Value[] | undefined {
  const values = [...object.values()];
  const namesData = share(sum(object.keys(), (key) => Number(isData(key))), object.size) > 0.7;
  const objects = values.filter((value) => value instanceof Map);
  if (objects.length >= (namesData ? 1 : 3) && objects.length >= values.length / 4) {
    const some = objects.slice(0, ITEMS_TO_JUDGE);
    const uses = Map.groupBy(some.flatMap(keysOf), (key) => key);
    const isUsual = (key: string): boolean => uses.get(key)?.length! >= some.length * 0.6;
    const alike = objects.filter((each) => each.keys().some(isUsual));
    const sizes = alike.map(sizeOf);
    const isEven = sizes.every((size) => size <= sum(sizes, Number) * 0.7) || alike.length === 1;
    const isWrapping = alike.length === 1 && sizes[0] > 4 * alike[0].size;
    if (
      alike.length >= Math.max(objects.length * 0.7, namesData ? 1 : 3) && isEven && !isWrapping
    ) {
      return alike;
    }
    return objects.length >= MANY_ENTRIES ? objects : undefined;
  }
  const types = Map.groupBy(values.filter((value) => value !== null), typeOf);
  const isUniform = types.values().some((group) => group.length >= values.length * 0.9);
  return isUniform && object.size >= (namesData ? 3 : MANY_ENTRIES) ? values : undefined;
}

/** Programmers name fields in words; ids have digits, capitals or punctuation. */
function isData(key: string): boolean {
  return !/^[_$@]*[a-z][a-zA-Z_-]*\d?$|^[A-Z][a-z]+([A-Z_][a-zA-Z]*)+$/.test(key);
}

function typeOf(value: Value): string {
  if (Array.isArray(value) || value instanceof Map) return value.constructor.name;
  return typeof value === "string" || typeof value === "boolean" ? typeof value : "number";
}
