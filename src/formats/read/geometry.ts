// ArcGIS geometries as GeoJSON, and Web Mercator as degrees.
import { jsonText } from "../../base/json-text.ts";
import { float, type Value, WholeFloat } from "../../base/value.ts";

export type Geometry = Map<string, Value>;

const EARTH_RADIUS = 6378137;
const DEGREES = 180 / Math.PI;

export function geometry(type: string, coordinates: Value): Geometry {
  return new Map([["type", type], ["coordinates", coordinates]]);
}

/** Undefined for what GeoJSON cannot say, such as curves. Other members are carried along. */
export function fromArcGis(given: Map<string, Value>): Geometry | undefined {
  const used = ["x", "y", "z"].filter((key) => isNumber(given.get(key)));
  let result: Geometry | undefined;
  if (used[1] === "y") result = geometry("Point", used.map((key) => given.get(key)!));
  else {
    const key = ["points", "paths", "rings"].find((key) => Array.isArray(given.get(key)));
    if (key === undefined) return undefined;
    used.splice(0, Infinity, key);
    const parts = given.get(key) as Value[];
    if (!parts.every(Array.isArray)) return undefined;
    if (key === "points") result = geometry("MultiPoint", parts);
    else if (key === "paths") result = oneOrMany("LineString", parts);
    else if (parts.flat().every(Array.isArray)) {
      result = oneOrMany("Polygon", polygonsOf(parts as Value[][][]));
    } else return undefined;
  }
  for (const [key, value] of given) {
    if (!used.includes(key) && key !== "spatialReference") result.set(key, value);
  }
  return result;
}

function oneOrMany(type: string, parts: Value[]): Geometry {
  return parts.length === 1 ? geometry(type, parts[0]) : geometry(`Multi${type}`, parts);
}

/** In ArcGIS an outer ring runs clockwise, and its holes follow it. */
function polygonsOf(rings: Value[][][]): Value[][] {
  const polygons: Value[][] = [];
  for (const ring of rings) {
    let turn = 0;
    for (let i = 1; i < ring.length; i++) {
      const [[x0, y0], [x1, y1]] = [ring[i - 1].map(Number), ring[i].map(Number)];
      turn += (x1 - x0) * (y1 + y0);
    }
    if (turn >= 0 || polygons.length === 0) polygons.push([ring]);
    else polygons.at(-1)!.push(ring);
  }
  return polygons;
}

/** Judged by the first position. */
export function isInDegrees(coordinates: Value[]): boolean {
  const [x, y] = coordinates;
  if (Array.isArray(x)) return isInDegrees(x);
  return !(isNumber(x) && isNumber(y)) || Math.abs(+x) <= 360 && Math.abs(+y) <= 90;
}

/** @param reference ArcGIS's `spatialReference`, or GeoJSON's `crs` */
export function isWebMercator(reference: Value | undefined): boolean {
  return reference !== undefined &&
    /\b(3857|3785|102100|102113|900913)\b|Web_Mercator/.test(jsonText(reference));
}

export function toDegrees(coordinates: Value[]): Value[] {
  const [x, y, ...rest] = coordinates;
  if (!isNumber(x) || !isNumber(y)) {
    return coordinates.map((part) => Array.isArray(part) ? toDegrees(part) : part);
  }
  const degrees = [+x / EARTH_RADIUS, Math.atan(Math.sinh(+y / EARTH_RADIUS))];
  // Nine decimals are a tenth of a millimetre, and hide the last bit, in which machines differ.
  return [...degrees.map((angle) => float(Number((angle * DEGREES).toFixed(9)))), ...rest];
}

function isNumber(value: Value | undefined): value is number | WholeFloat {
  return typeof value === "number" || value instanceof WholeFloat;
}
