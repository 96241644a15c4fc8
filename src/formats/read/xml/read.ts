import { type Note, UsageError } from "../../../base/errors.ts";
import { Features } from "../features.ts";
import type { Input } from "../input.ts";
import { ListReader, type Located } from "../list.ts";
import { notePath, TOP } from "../path.ts";
import type { BufferReader, ReadOptions } from "../reader.ts";
import { mapped } from "../refine.ts";
import { type Element, ElementParser, pathMatcher, refuseErrorReply } from "./elements.ts";
import { feedEntryName, findRecord } from "./records.ts";
import { canHaveSpans, XmlSpanReader } from "./spans.ts";
import { fieldsOf, textOf } from "./values.ts";

/**
 * Each element named `path` is a record, and the file streams. With no `path`, the whole file is
 * read to find the element that repeats.
 */
export function readXml(input: Input, { path, records, note }: ReadOptions): BufferReader {
  if (records === "keyed") throw new UsageError("--records keyed is for JSON and YAML.");
  if (records !== "features") {
    return readElements(input, path || (records === "object" ? TOP : undefined), note);
  }
  const features = new Features(() => undefined, note);
  const placemarks = readElements(input, path && path !== TOP ? path : "Placemark", note);
  return mapped(placemarks, (record) => features.fromPlacemark(record));
}

function readElements(input: Input, wanted: string | undefined, note?: Note): BufferReader {
  const path = wanted === TOP ? undefined : wanted;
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
  if (wanted === TOP) {
    refuseErrorReply(root.name);
    return new ListReader([located(root)]);
  }
  const entry = feedEntryName(root);
  if (entry) {
    notePath(entry, note);
    return new ListReader(outermost(root, "", pathMatcher(entry)).values().map(located), entry);
  }
  const found = findRecord(root);
  if (found === undefined) {
    if (hasData(root)) return new ListReader([located(root)]);
    if (root.attributes.length > 0) refuseErrorReply(root.name);
    note?.(`"${root.name}" is empty; with --path ${root.name}, its attributes are a record`);
    return new ListReader([]);
  }
  const [foundPath, records] = withPath(root, found);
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

function hasData(element: Element): boolean {
  return element.children.length > 0 || textOf(element).trim() !== "";
}
