import type { Value } from "../../../base/value.ts";
import type { Element } from "./elements.ts";

/** An element as a record. */
export function fieldsOf(element: Element): Map<string, Value> {
  const value = valueOf(element);
  return value instanceof Map ? value : new Map([[element.name, value]]);
}

export function byName(elements: Element[]): Map<string, Element[]> {
  const groups = new Map<string, Element[]>();
  // Several times faster than Map.groupBy on the short lists that most elements have.
  for (const element of elements) {
    const group = groups.get(element.name);
    if (group) group.push(element);
    else groups.set(element.name, [element]);
  }
  return groups;
}

export function hasStructure({ attributes, children }: Element): boolean {
  return attributes.length > 0 || children.length > 0;
}

/** Plain text, or a Map of the attributes, the children, and any text among them. */
function valueOf(element: Element): Value {
  if (!hasStructure(element)) return textOf(element);
  const children = byName(element.children);
  const fields = new Map<string, Value>();
  for (const [name, value] of element.attributes) {
    fields.set(children.has(name) ? `@${name}` : name, value);
  }
  for (const [name, group] of children) {
    fields.set(name, group.length === 1 ? valueOf(group[0]) : group.map(valueOf));
  }
  if (element.content.some((part) => typeof part === "string" && /[^ \t\r\n]/.test(part))) {
    fields.set(fields.has("text") ? "#text" : "text", textOf(element));
  }
  return fields;
}

export function textOf({ content }: Element): string {
  return content.map((part) => typeof part === "string" ? part : textOf(part)).join("");
}
