import { SaxesParser } from "saxes";
import { InputError, type Note } from "../../base/errors.ts";
import { MAX_NESTING, MAX_RECORD_BYTES } from "../../base/limits.ts";
import type { Value } from "../../base/value.ts";
import type { Input } from "./input.ts";
import { ListReader, type Located } from "./list.ts";
import { missingPath, notePath, severalPaths } from "./path.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";
import { declareEntities } from "./xml-entities.ts";

const MAX_SEEN = 1000;

interface Element {
  name: string;
  attributes: [name: string, value: string][];
  children: Element[];
  /** Text, and the children where they stand in it. */
  content: (string | Element)[];
  line: number;
}

/**
 * Each element named `path` is a record, and the file streams. With no `path`, the whole file is
 * read to find the element that repeats.
 */
export function readXml(input: Input, { path, note }: ReadOptions): BufferReader {
  if (input.skipSpace() < 0) return new ListReader([]);
  if (path) return new ListReader(elementsAt(input, path, note).map(located));
  const [root] = [...elementsAt(input)];
  const found = findRepeated(root);
  if (found === undefined) {
    if (hasData(root)) return new ListReader([located(root)]);
    note?.(`"${root.name}" is empty; with --path ${root.name}, its attributes are a record`);
    return new ListReader([]);
  }
  notePath(found[0].name, note);
  return new ListReader(found.values().map(located), found[0].name);
}

/** The outermost elements whose path ends with `wanted`; without it, the root. */
function* elementsAt(input: Input, wanted?: string, note?: Note): Generator<Element> {
  const parser = new SaxesParser();
  const firstLine = input.lineAt(input.position);
  const fail = (message: string): never => {
    throw new InputError(`line ${firstLine + parser.line - 1}: ${message}`);
  };
  const suffix = `.${wanted?.replace(/^\/+/, "").replaceAll("/", ".")}`;
  const paths: string[] = [];
  const open: Element[] = [];
  const finished: Element[] = [];
  const seen = new Map<string, string>();
  let hasOtherList = false;
  let recordStart = 0;
  let found = false;

  parser.on("error", ({ message }) => fail(`not XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES, fail));
  parser.on("opentag", ({ name, attributes }) => {
    if (paths.length > MAX_NESTING) fail(`nested more than ${MAX_NESTING} levels deep (the limit)`);
    const path = open.length > 0 ? "" : `${paths.at(-1) ?? ""}.${name}`;
    paths.push(path);
    if (open.length === 0) {
      const matches = !wanted || path.endsWith(suffix) ||
        path.replace(/[^.:]+:/g, "").endsWith(suffix);
      if (!matches) {
        hasOtherList ||= seen.has(path);
        if (seen.size < MAX_SEEN) seen.set(path, name);
        return;
      }
      recordStart = parser.position;
    }
    const element: Element = {
      name,
      attributes: Object.entries(attributes).filter(([key]) => !/^xmlns(:|$)/.test(key)),
      children: [],
      content: [],
      line: firstLine + parser.line - 1,
    };
    open.at(-1)?.children.push(element);
    open.at(-1)?.content.push(element);
    open.push(element);
  });
  parser.on("text", (text) => open.at(-1)?.content.push(text));
  parser.on("cdata", (text) => open.at(-1)?.content.push(text));
  parser.on("closetag", () => {
    paths.pop();
    const element = open.pop();
    if (element && open.length === 0) finished.push(element);
  });

  for (;; input.refill()) {
    parser.write(input.text(input.position, input.position = input.bytes.length));
    if (open.length > 0 && parser.position - recordStart > MAX_RECORD_BYTES) {
      fail(`an element is larger than ${MAX_RECORD_BYTES / 1e6} MB (the limit). Use --path`);
    }
    if (input.ended) parser.close();
    found ||= finished.length > 0;
    yield* finished.splice(0);
    if (input.ended) break;
  }
  if (found) return;
  // A feed may well be empty; but if something else repeats, the name is more likely mistyped.
  if (hasOtherList) throw missingPath(wanted!, new Set(seen.values()));
  note?.(`there is no element "${wanted}", so there are no records`);
}

/**
 * The records: the outermost elements that repeat and have structure. A list of one is told from
 * a lone record by having nothing beside it.
 */
function findRepeated(root: Element): Element[] | undefined {
  let only: Element | undefined;
  let plain: Element[] | undefined;
  for (let level = [root]; level.length > 0; level = level.flatMap(({ children }) => children)) {
    const groups = level.flatMap(({ children }) => [...byName(children).values()]);
    const repeated = groups.filter((group) => group.length > 1);
    const lists = repeated.filter((group) => group.some(hasStructure));
    if (lists.length === 1) return lists[0];
    if (lists.length > 1) {
      // A feed has a few <link> elements beside its many <entry> elements.
      const rich = lists.filter((group) => group.some(({ children }) => children.length > 0));
      if (rich.length === 1) return rich[0];
      throw severalPaths([...new Set(lists.map(([{ name }]) => name))]);
    }
    if (groups.length !== 1 || level.length !== 1 || level[0] !== (only ?? root)) continue;
    if (repeated.length === 1) plain = repeated[0];
    else if (hasStructure(groups[0][0])) only = groups[0][0];
  }
  return plain ?? (only && [only]);
}

function byName(elements: Element[]): Map<string, Element[]> {
  return Map.groupBy(elements, ({ name }) => name);
}

function hasStructure({ attributes, children }: Element): boolean {
  return attributes.length > 0 || children.length > 0;
}

function hasData(element: Element): boolean {
  return element.children.length > 0 || textOf(element).trim() !== "";
}

function located(element: Element): Located {
  const value = valueOf(element);
  const fields = value instanceof Map ? value : new Map([[element.name, value]]);
  return { fields, line: () => element.line };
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

function textOf({ content }: Element): string {
  return content.map((part) => typeof part === "string" ? part : textOf(part)).join("");
}
