// From what hyparquet decodes to exact values. By itself it rounds decimals and timestamps, so
// those columns are read as the plain integers that they are stored as, and converted here.
import type { SchemaElement, SchemaTree } from "hyparquet";
import { jsonText } from "../../base/json-text.ts";
import { fromPlain } from "../../base/plain.ts";
import { float, integer, type Value } from "../../base/value.ts";
import { parseNumber } from "../text-numbers.ts";

export type Converter = (decoded: unknown) => Value;

const DIGITS_OF_UNIT = { MILLIS: 3, MICROS: 6, NANOS: 9 };

/** The element as hyparquet should see it. A map is a list of entries, whose keys stay values. */
export function asPlainData(element: SchemaElement): SchemaElement {
  if (isMap(element)) return { ...element, converted_type: undefined, logical_type: undefined };
  const isOurs = exactConverter(element) !== undefined || element.converted_type === "BSON";
  return isOurs ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

export function converterFor(node: SchemaTree): Converter {
  const convert = node.children.length > 0 ? groupConverter(node) : leafConverter(node.element);
  const each: Converter = (decoded) => {
    if (decoded === null || decoded === undefined) return null;
    return Array.isArray(decoded) && node.element.repetition_type === "REPEATED"
      ? decoded.map(each)
      : convert(decoded);
  };
  return each;
}

function groupConverter({ element, children }: SchemaTree): Converter {
  if (element.logical_type?.type === "VARIANT") return (decoded) => fromPlain(decoded);
  const [entry] = children;
  if (element.converted_type === "LIST") {
    const item = converterFor(entry.children.length === 1 ? entry.children[0] : entry);
    return (decoded) => Array.isArray(decoded) ? decoded.map(item) : fromPlain(decoded);
  }
  if (isMap(element) && entry.element.repetition_type === "REPEATED") return mapConverter(entry);
  const fields = children.map((child) => [child.element.name, converterFor(child)] as const);
  return (decoded) =>
    new Map(
      fields.map(([name, field]) => [name, field((decoded as Record<string, unknown>)[name])]),
    );
}

/** Older writers mark a map as MAP_KEY_VALUE, which others put on its entries. */
function isMap(
  { converted_type: type, logical_type: logical, repetition_type }: SchemaElement,
): boolean {
  return type === "MAP" || logical?.type === "MAP" ||
    type === "MAP_KEY_VALUE" && repetition_type !== "REPEATED";
}

/** An object. A key that is not text is spelled as its JSON, and one of bytes as its base64. */
function mapConverter(entry: SchemaTree): Converter {
  const entries = converterFor(entry);
  const keyText = (key: Value): string =>
    typeof key === "string" ? key : key instanceof Uint8Array ? key.toBase64() : jsonText(key);
  return (decoded) => {
    const list = entries((decoded as Record<string, unknown>)[entry.element.name]) ?? [];
    return new Map((list as Map<string, Value>[]).map((pair) => {
      const [key, value = null] = pair.values();
      return [keyText(key), value];
    }));
  };
}

function leafConverter(element: SchemaElement): Converter {
  if (element.type === "DOUBLE" || element.type === "FLOAT") {
    return (decoded) => float(decoded as number);
  }
  return exactConverter(element) ?? ((decoded) => fromPlain(decoded));
}

function exactConverter(element: SchemaElement): Converter | undefined {
  const { converted_type: converted = "", logical_type: logical } = element;
  if (logical?.type === "DECIMAL" || converted === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : element.scale ?? 0;
    return (decoded) => decimal(unscaled(decoded), scale);
  }
  if (logical?.type === "DATE" || converted === "DATE") {
    return dateConverter();
  }
  if (converted === "INTERVAL") return (decoded) => durationText(decoded as Uint8Array);
  const [kind, unit] = logical?.type === "TIME" || logical?.type === "TIMESTAMP"
    ? [logical.type, logical.unit]
    : converted.split("_");
  if (kind !== "TIME" && kind !== "TIMESTAMP") return undefined;
  const digits = DIGITS_OF_UNIT[unit as keyof typeof DIGITS_OF_UNIT];
  if (kind === "TIME") return (ticks) => timestampText(unscaled(ticks), digits).split("T")[1];
  const zone = logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC ? "" : "+00:00";
  return (ticks) => timestampText(unscaled(ticks), digits) + zone;
}

/** Dates repeat, and are slow to write. */
function dateConverter(): Converter {
  const known = new Map<unknown, string>();
  return (days) => {
    if (known.size > 100_000) known.clear();
    if (!known.has(days)) known.set(days, timestampText(unscaled(days) * 86_400n, 0).split("T")[0]);
    return known.get(days)!;
  };
}

/** ISO 8601, from months, days and milliseconds. */
function durationText(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [months, days, milliseconds] = [0, 4, 8].map((offset) => view.getUint32(offset, true));
  return `P${months}M${days}DT${milliseconds / 1000}S`;
}

/** Long decimals are stored as big-endian two's complement. */
function unscaled(decoded: unknown): bigint {
  if (!(decoded instanceof Uint8Array)) return BigInt(decoded as number | bigint);
  return BigInt.asIntN(decoded.length * 8, BigInt(`0x0${decoded.toHex()}`));
}

/** A number where that keeps every digit, and otherwise text. */
function decimal(units: bigint, scale: number): Value {
  if (scale <= 0) return integer(units * 10n ** BigInt(-scale));
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, "0");
  const text = `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return parseNumber(text) ?? text;
}

/** ISO 8601, for `ticks` of 10^-digits seconds since 1970. Sorts as text. */
export function timestampText(ticks: bigint, digits: number): string {
  const perSecond = 10n ** BigInt(digits);
  const fraction = (ticks % perSecond + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return ticks < 0n ? "-infinity" : "infinity";
  const seconds = date.toISOString().slice(0, -".000Z".length);
  if (fraction === 0n) return seconds;
  return `${seconds}.${`${fraction}`.padStart(digits, "0").padEnd(9, "0").replace(/000$/, "")}`;
}
