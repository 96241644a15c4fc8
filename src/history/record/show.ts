import { jsonText } from "../../base/json-text.ts";
import type { DataRecord } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";

/** A record, for a message. */
export function showRecord({ keys, values }: DataRecord): string {
  return excerpt(jsonText(new Map(keys.map((key, i) => [key, values[i]]))), 400);
}
