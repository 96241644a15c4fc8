// The parts of a KML placemark, given as the XML reader gives elements.
import { float, type Value } from "../../base/value.ts";
import { type Geometry, geometry } from "./geometry.ts";

const PARTS = /^(coordinates|outerBoundaryIs|innerBoundaryIs)$/;

/** The columns of an ExtendedData element. */
export function extendedData(element: Value): [name: string, value: Value][] {
  if (!(element instanceof Map)) return element ? [["ExtendedData", element]] : [];
  return [...element].flatMap(([key, value]): [string, Value][] => {
    const name = local(key);
    if (name === "SchemaData") return listOf(value).flatMap(extendedData);
    if (name !== "Data" && name !== "SimpleData") return [[key, value]];
    return listOf(value).flatMap((data): [string, Value][] => {
      const column = child(data, "name");
      if (typeof column !== "string" || column === "") return [[key, data]];
      const rest = [...data as Map<string, Value>]
        .filter(([key]) => !/^(name|value|text)$/.test(local(key)));
      return [
        [column, child(data, "value") ?? child(data, "text") ?? ""],
        ...rest.map(([key, value]): [string, Value] => [`${column}_${key}`, value]),
      ];
    });
  });
}

/** An element as a GeoJSON geometry, if it is one. Members such as `extrude` are carried along. */
export function fromKml(name: string, element: Value): Geometry | undefined {
  if (!(element instanceof Map)) return undefined;
  if (name === "MultiGeometry") {
    const parts = [...element].flatMap(([key, value]) =>
      listOf(value).map((part) => fromKml(local(key), part))
    );
    if (!parts.every((part) => part !== undefined)) return undefined;
    return new Map<string, Value>([["type", "GeometryCollection"], ["geometries", parts]]);
  }
  let result: Geometry;
  if (name === "Polygon") {
    const rings = ["outerBoundaryIs", "innerBoundaryIs"]
      .flatMap((side) => listOf(child(element, side)))
      .flatMap((boundary) => listOf(child(boundary, "LinearRing"))).map(positionsOf);
    if (rings.length === 0 || !rings.every((ring) => ring !== undefined)) return undefined;
    result = geometry(name, rings);
  } else {
    const positions = /^(Point|LineString|LinearRing)$/.test(name) && positionsOf(element);
    if (!positions || name === "Point" && positions.length > 1) return undefined;
    result = name === "Point" ? geometry(name, positions[0]) : geometry("LineString", positions);
  }
  for (const [key, value] of element) if (!PARTS.test(local(key))) result.set(key, value);
  return result;
}

function positionsOf(element: Value): Value[][] | undefined {
  const text = child(element, "coordinates");
  if (typeof text !== "string") return undefined;
  const positions = text.trim().replace(/\s*,\s*/g, ",").split(/\s+/)
    .map((position) => position.split(",").map((part) => part === "" ? NaN : Number(part)));
  const isSound = positions.every((numbers) =>
    numbers.length > 1 && numbers.every(Number.isFinite)
  );
  return isSound ? positions.map((numbers) => numbers.map(float)) : undefined;
}

function child(element: Value, name: string): Value | undefined {
  if (!(element instanceof Map)) return undefined;
  for (const [key, value] of element) if (local(key) === name) return value;
}

function local(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function listOf(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}
