// Cells as JSON. A blob is `{"$base64": true, "encoded": ...}`. Text that a plain string would
// misrepresent is `{"$text": ...}`, around the string or, if it is not UTF-8, around its bytes.
import { InputError } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import type { SqlValue, Value } from "../base/value.ts";
import { encodeText } from "../sqlite/memory.ts";
import type { Statement } from "../sqlite/statement.ts";

/** Text that is not valid UTF-8. */
export class RawText {
  constructor(readonly bytes: Uint8Array) {}
}

/** How sqlite-diffable writes a blob. It is only believed in a column that is meant for blobs. */
const PYTHON_BYTES = /^b(['"])([ -~]*)\1$/;
const PYTHON_ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r" };

export function encodeCell(statement: Statement, column: number, holdsBlobs: boolean): Value {
  const value = statement.cell(column);
  if (typeof value !== "string") return value;
  if (holdsBlobs && PYTHON_BYTES.test(value)) return new Map([["$text", value]]);
  if (value.includes("\ufffd") || /\p{Surrogate}|[\u{10000}-\u{10ffff}]/u.test(value)) {
    const bytes = statement.cellBytes(column);
    if (bytes.toHex() !== encodeText(value).toHex()) return new Map([["$text", bytes]]);
  }
  return value;
}

export function decodeCell(value: Value, holdsBlobs: boolean): SqlValue | RawText {
  if (typeof value === "string") return holdsBlobs ? pythonBytes(value) ?? value : value;
  if (!(value instanceof Map)) return toSqlValue(value);
  if (value.get("$base64") === true) return base64Bytes(value.get("encoded"));
  if (!value.has("$text")) return toSqlValue(value);
  const text = decodeCell(value.get("$text")!, false);
  return text instanceof Uint8Array ? new RawText(text) : text;
}

function base64Bytes(encoded: Value | undefined): Uint8Array {
  try {
    return Uint8Array.fromBase64(encoded as string);
  } catch (cause) {
    throw new InputError("a blob is not valid base64", { cause });
  }
}

function pythonBytes(text: string): Uint8Array | undefined {
  const characters = PYTHON_BYTES.exec(text)?.[2].replace(
    /\\(?:x([\da-f]{2})|(.))/g,
    (_, hex, other) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : PYTHON_ESCAPES[other] ?? other,
  );
  if (characters === undefined) return undefined;
  return Uint8Array.from(characters, (character) => character.charCodeAt(0));
}
