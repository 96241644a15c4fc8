// A version of a JSON, YAML or XML file as one value.
import type { Value } from "../../base/value.ts";
import { fileText, openBuffer } from "../../formats/read/buffer.ts";
import { MissingPathError, TOP } from "../../formats/read/path.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import { parseJson } from "../../formats/read/json-value.ts";
import type { RawVersion } from "./version-list.ts";

/** Of a list at the top, which may be slow to read, so many show what it holds. */
const ITEMS_OF_A_LIST = 30;

/** @param options with the format */
export async function documentOf({ bytes }: RawVersion, options: ReadOptions): Promise<Value> {
  const { format, encoding, member } = options;
  if (format === "json") {
    const text = await fileText(bytes, { encoding, member });
    // Otherwise it is a document on each line.
    if (!/^\s*\{.*\}[ \r]*\n\s*\{/.test(text.slice(0, 1 << 16))) return parseJson(text);
  }
  const read = async (records?: "object"): Promise<Value[]> => {
    const reader = await openBuffer(bytes, {
      format,
      encoding,
      member,
      path: records && TOP,
      records,
    });
    const items: Value[] = [];
    for (let record; items.length < ITEMS_OF_A_LIST && (record = reader.next());) {
      const { keys, values } = record;
      items.push(new Map(keys.map((key, i) => [key, values[i]])));
    }
    return items;
  };
  if (format === "xml") return (await read("object"))[0] ?? null;
  const items = await read();
  if (items.length !== 1) return items;
  try {
    return (await read("object"))[0];
  } catch (error) {
    if (error instanceof MissingPathError) return items;
    throw error;
  }
}
