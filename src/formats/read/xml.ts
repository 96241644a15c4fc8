import type { Note } from "../../base/errors.ts";
import type { Input } from "./input.ts";
import { ListReader, type Located } from "./list.ts";
import { notePath, severalPaths } from "./path.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";
import { type Element, ElementParser } from "./xml-elements.ts";
import { canHaveSpans, XmlSpanReader } from "./xml-spans.ts";
import { byName, fieldsOf, hasStructure, textOf } from "./xml-values.ts";

/**
 * Each element named `path` is a record, and the file streams. With no `path`, the whole file is
 * read to find the element that repeats.
 */
export function readXml(input: Input, { path, note }: ReadOptions): BufferReader {
  if (input.skipSpace() < 0) return new ListReader([]);
  if (path && canHaveSpans(input)) return new XmlSpanReader(input, path, note);
  const linesAbove = input.lineAt(input.position) - 1;
  const parser = new ElementParser(path, (line) => linesAbove + line);
  const located = (element: Element): Located => ({
    fields: fieldsOf(element),
    line: () => linesAbove + element.line,
  });
  if (path) return new ListReader(elementsOf(input, parser, note).map(located));
  const [root] = [...elementsOf(input, parser)];
  const found = findRepeated(root);
  if (found === undefined) {
    if (hasData(root)) return new ListReader([located(root)]);
    note?.(`"${root.name}" is empty; with --path ${root.name}, its attributes are a record`);
    return new ListReader([]);
  }
  notePath(found[0].name, note);
  return new ListReader(found.values().map(located), found[0].name);
}

function* elementsOf(input: Input, parser: ElementParser, note?: Note): Generator<Element> {
  let found = false;
  for (;; input.refill()) {
    parser.write(input.text(input.position, input.position = input.bytes.length));
    if (input.ended) parser.close();
    found ||= parser.finished.length > 0;
    yield* parser.finished.splice(0);
    if (input.ended) break;
  }
  if (!found) parser.reportNoRecords(note);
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

function hasData(element: Element): boolean {
  return element.children.length > 0 || textOf(element).trim() !== "";
}
