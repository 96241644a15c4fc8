// Values in the URLs of rows and of later pages. They are tilde-encoded and joined by commas;
// `~n` (null), `~x` (a blob) and `~t` (text that looks like a number) are no escapes of any text.
import { integer, numberText, type SqlValue } from "../../base/value.ts";
import { decodeSegment, encodeSegment } from "../views/urls.ts";

const NUMBER = /^-?(inf|(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/;

/** The number that this text is the usual spelling of. */
export function numberIn(text: string): number | bigint | undefined {
  if (!NUMBER.test(text)) return undefined;
  const value = /^-?\d+$/.test(text) ? integer(BigInt(text)) : text.replace("inf", "Infinity");
  return typeof value === "string" ? Number(value) : value;
}

/** With `typed`, the text "1" and the number 1 are written differently. */
export function encodeKey(values: readonly SqlValue[], typed = false): string {
  return values.map((value) => {
    if (value === null) return "~n";
    if (value instanceof Uint8Array) return `~x${value.toHex()}`;
    if (typeof value !== "string") return encodeSegment(numberText(value));
    return (typed && NUMBER.test(value) ? "~t" : "") + encodeSegment(value);
  }).join(",");
}

/** A row's key in `_shape=object`. As it is in no path, a dash and an empty text need no escape. */
export function objectKey(values: readonly SqlValue[]): string {
  return values.map((value) => value === "" || value === "-" ? value : encodeKey([value])).join(
    ",",
  );
}

/** Without `typed`, numbers come back as text. */
export function decodeKey(key: string, typed = false): SqlValue[] {
  return key.split(",").map((part) => {
    if (part === "~n") return null;
    if (/^~x([\da-f]{2})*$/.test(part)) return Uint8Array.fromHex(part.slice(2));
    if (part.startsWith("~t")) return decodeSegment(part.slice(2));
    const text = decodeSegment(part);
    return typed ? numberIn(text) ?? text : text;
  });
}
