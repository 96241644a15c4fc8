// What people call an item: "Dixie Fire", and not its UUID. This runs in the browser too.
import { excerpt } from "../../../base/wording.ts";
import type { Row } from "../../../sqlite/statement.ts";
import { jsonIn } from "./values.ts";

const LONGEST_LABEL = 100;

/** The first of its label columns that has a value; else its id; else its first values. */
export function labelOf(
  { labels, ids }: { labels: readonly string[]; ids: readonly string[] },
  record: Row,
): string {
  const texts = (names: readonly string[]): string[] =>
    names.map((name) => fieldText(record, name)).filter((text) => text !== "");
  for (const name of labels) {
    const [text] = texts([name]);
    if (text) return excerpt(text, LONGEST_LABEL);
  }
  const parts = texts(ids).length > 0 ? texts(ids) : texts(Object.keys(record)).slice(0, 3);
  return excerpt(parts.join(", "), LONGEST_LABEL);
}

function fieldText(record: Row, name: string): string {
  const column = Object.hasOwn(record, name)
    ? name
    : Object.keys(record).find((key) => name.startsWith(`${key}.`));
  if (column === undefined) return "";
  const value = column === name ? record[name] : name.slice(column.length + 1).split(".").reduce(
    (object, key) => (object as Record<string, unknown> | undefined)?.[key],
    jsonIn(record[column]),
  );
  const isNested = column !== name && typeof value === "object" && value !== null;
  return `${isNested ? JSON.stringify(value) : value ?? ""}`.replace(/\s+/g, " ").trim();
}
