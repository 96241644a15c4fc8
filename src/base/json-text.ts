import { numberText, type SqlValue, type Value, WholeFloat } from "./value.ts";

/** The choices of Python's `json.dumps`, whose output the tools that we replace store and print. */
export interface JsonStyle {
  /** `,` and `:` with no space after them. */
  compact?: boolean;
  sortKeys?: boolean;
  /** Write everything outside ASCII as `\uXXXX`. */
  ascii?: boolean;
  /** One value per line, indented by this many spaces per level. */
  indent?: number;
}

/** Write a value as JSON, byte for byte as Python does. A blob is a `$base64` object. */
export function jsonText(value: Value, style: JsonStyle = {}, depth = 0): string {
  if (typeof value === "string") return jsonString(value, style.ascii);
  if (value === null || typeof value === "boolean") return `${value}`;
  if (typeof value === "number" && !Number.isFinite(value)) return `${value}`;
  if (typeof value !== "object" || value instanceof WholeFloat) return numberText(value);
  if (Array.isArray(value)) {
    return enclose("[", value.map((item) => jsonText(item, style, depth + 1)), "]", style, depth);
  }
  const object = value instanceof Map
    ? value
    : new Map<string, Value>([["$base64", true], ["encoded", value.toBase64()]]);
  const keys = [...object.keys()];
  if (style.sortKeys) keys.sort(compareCodePoints);
  const colon = style.compact ? ":" : ": ";
  const members = keys.map((key) =>
    jsonString(key, style.ascii) + colon + jsonText(object.get(key)!, style, depth + 1)
  );
  return enclose("{", members, "}", style, depth);
}

function enclose(
  open: string,
  parts: string[],
  close: string,
  { indent, compact }: JsonStyle,
  depth: number,
): string {
  if (indent === undefined || parts.length === 0) {
    return open + parts.join(compact ? "," : ", ") + close;
  }
  const outer = "\n" + " ".repeat(indent * depth);
  const inner = outer + " ".repeat(indent);
  return open + inner + parts.join("," + inner) + outer + close;
}

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

export function jsonString(text: string, ascii = false): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  const quoted = JSON.stringify(text);
  return ascii ? quoted.replace(/[\x7f-\uffff]/g, unicodeEscape) : quoted;
}

export function unicodeEscape(character: string): string {
  return "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
}

/** Python's and SQLite's order of text. JavaScript's own puts emoji before U+E000..U+FFFF. */
export function compareCodePoints(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** A value as it goes into a cell: booleans are 1 and 0, and nested values are JSON text. */
export function toSqlValue(value: Value, style?: JsonStyle): SqlValue {
  if (typeof value === "boolean") return value ? 1 : 0;
  if (typeof value !== "object") return value;
  return Array.isArray(value) || value instanceof Map ? jsonText(value, style) : value;
}
