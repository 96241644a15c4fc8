// Values as plain text, in the notation that scripts written for sqlite-utils expect.
import { jsonText } from "../../base/json-text.ts";
import { numberText, type Value } from "../../base/value.ts";

/** A null is empty, a blob is `b'...'`, and a nested value is JSON. */
export function cellText(value: Value): string {
  if (typeof value === "string") return value;
  if (value === null) return "";
  if (value instanceof Uint8Array) return blobText(value);
  if (typeof value === "boolean" || Array.isArray(value) || value instanceof Map) {
    return jsonText(value);
  }
  return numberText(value);
}

/** Like {@link cellText}, but a null is `None`. */
export function displayText(value: Value): string {
  return value === null ? "None" : cellText(value);
}

function blobText(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += 4096) {
    text += String.fromCharCode(...bytes.subarray(start, start + 4096));
  }
  return "b" + pythonLiteral(text, /[^ -~]|['\\]/g);
}

/** `['id', 'name']` */
export function listText(names: readonly string[]): string {
  return `[${names.map((name) => pythonLiteral(name, /\p{Cc}|['\\]/gu)).join(", ")}]`;
}

const ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

function pythonLiteral(text: string, special: RegExp): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(special, (character) => {
    if (character === "'") return quote === "'" ? "\\'" : "'";
    return ESCAPES[character] ?? "\\x" + character.charCodeAt(0).toString(16).padStart(2, "0");
  });
  return quote + escaped + quote;
}
