import type { Note } from "../../base/errors.ts";
import type { Input } from "./input.ts";
import { ListReader, type Located } from "./list.ts";
import { notePath, severalPaths } from "./path.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";
import { type Element, ElementParser, pathMatcher, refuseErrorReply } from "./xml-elements.ts";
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
    if (root.attributes.length > 0) refuseErrorReply(root.name);
    note?.(`"${root.name}" is empty; with --path ${root.name}, its attributes are a record`);
    return new ListReader([]);
  }
  const [foundPath, records] = withPath(root, found[0]);
  notePath(foundPath, note);
  return new ListReader(records.values().map(located), foundPath);
}

/**
 * The shortest path that takes in a record, and all that `--path` would find by it: `history` reads
 * later versions that way. In `<row><row/><row/></row>`, the name alone is not enough.
 */
function withPath(root: Element, record: Element): [path: string, records: Element[]] {
  const names = namesDownTo(record, root)!;
  for (let length = 1;; length++) {
    const path = names.slice(-length).join("/");
    const records = outermost(root, "", pathMatcher(path));
    if (length === names.length || records.includes(record)) return [path, records];
  }
}

function namesDownTo(target: Element, from: Element): string[] | undefined {
  if (from === target) return [from.name];
  for (const child of from.children) {
    const names = namesDownTo(target, child);
    if (names) return [from.name, ...names];
  }
}

function outermost(from: Element, above: string, matches: (path: string) => boolean): Element[] {
  const path = `${above}.${from.name}`;
  return matches(path) ? [from] : from.children.flatMap((child) => outermost(child, path, matches));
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
    if (namesOf(lists).length === 1) return lists[0];
    if (lists.length > 1) {
      // A feed has a few <link> elements beside its many <entry> elements.
      const rich = lists.filter((group) => group.some(({ children }) => children.length > 0));
      if (namesOf(rich).length === 1) return rich[0];
      throw severalPaths(namesOf(lists));
    }
    if (groups.length !== 1 || level.length !== 1 || level[0] !== (only ?? root)) continue;
    if (repeated.length === 1) plain = repeated[0];
    else if (hasStructure(groups[0][0])) only = groups[0][0];
  }
  return plain ?? (only && [only]);
}

function namesOf(lists: Element[][]): string[] {
  return [...new Set(lists.map(([{ name }]) => name))];
}

function hasData(element: Element): boolean {
  return element.children.length > 0 || textOf(element).trim() !== "";
}
