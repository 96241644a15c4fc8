import { InputError, type Note, UsageError } from "../../../base/errors.ts";
import { Features } from "../features.ts";
import type { Input } from "../input.ts";
import { ListReader } from "../list.ts";
import { notePath, TOP } from "../path.ts";
import type { BufferReader, ReadOptions } from "../reader.ts";
import { mapped } from "../refine.ts";
import { type Element, ElementParser, pathMatcher, refuseErrorReply } from "./elements.ts";
import { feedEntryName, findRecord } from "./records.ts";
import { Markup } from "./markup.ts";
import { sketchOf } from "./sketch.ts";
import { XmlSpanReader } from "./spans.ts";
import { fieldsOf, textOf } from "./values.ts";

/**
 * Each element named `path` is a record, and the file streams. With no `path`, the file is
 * held in memory to find the element that repeats.
 */
export function readXml(input: Input, { path, records, note }: ReadOptions): BufferReader {
  if (records === "keyed" || records === "values") {
    throw new UsageError(`--records ${records} is for JSON and YAML.`);
  }
  if (records !== "features") {
    return readElements(input, path || (records === "object" ? TOP : undefined), note);
  }
  const features = new Features(() => undefined, note);
  const placemarks = readElements(input, path && path !== TOP ? path : "Placemark", note);
  return mapped(placemarks, (record) => features.fromPlacemark(record));
}

function readElements(input: Input, wanted: string | undefined, note?: Note): BufferReader {
  if (input.skipSpace() < 0) return new ListReader([]);
  if (wanted && wanted !== TOP) return readAt(input, wanted, note);
  const foundPath = wanted === TOP ? undefined : findPath(input);
  if (foundPath !== undefined) {
    notePath(foundPath, note);
    return Object.assign(readAt(input, foundPath), { foundPath });
  }
  const [[root, line]] = [...elementsOf(input, undefined)];
  const isRecord = wanted === TOP || hasData(root);
  if (wanted === TOP || !isRecord && root.attributes.length > 0) refuseErrorReply(root.name);
  if (!isRecord) {
    note?.(`"${root.name}" is empty; with --path ${root.name}, its attributes are a record`);
  }
  return new ListReader(isRecord ? [{ fields: fieldsOf(root), line }] : []);
}

function readAt(input: Input, path: string, note?: Note): BufferReader {
  if (input.ended && !new Markup(input).declaresEntities()) {
    return new XmlSpanReader(input, path, note);
  }
  const elements = elementsOf(input, path, note);
  return new ListReader(elements.map(([element, line]) => ({ fields: fieldsOf(element), line })));
}

/** Undefined if the root is the only record. */
function findPath(input: Input): string | undefined {
  input.readAll(undefined, "XML without --path");
  let root: Element;
  try {
    root = sketchOf(input);
  } catch (error) {
    // Only the whole file tells the line. No element has a space in its name.
    if (error instanceof InputError && !/the limit/.test(error.message)) {
      elementsOf(input, " ").next();
    }
    throw error;
  }
  const entry = feedEntryName(root);
  const record = entry ? undefined : findRecord(root);
  return record ? pathTo(record, root) : entry;
}

/**
 * The shortest path that takes in a record: `history` reads later versions by it. In
 * `<row><row/><row/></row>`, the name alone is not enough.
 */
function pathTo(record: Element, root: Element): string {
  const names = namesDownTo(record, root)!;
  for (let length = 1;; length++) {
    const path = names.slice(-length).join("/");
    if (length === names.length || outermost(root, "", pathMatcher(path)).includes(record)) {
      return path;
    }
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

function* elementsOf(
  input: Input,
  path: string | undefined,
  note?: Note,
): Generator<[Element, line: () => number]> {
  const linesAbove = input.lineAt(input.position) - 1;
  const parser = new ElementParser(path, (line) => linesAbove + line);
  let found = false;
  for (;; input.refill()) {
    for (const text of input.slices(input.position, input.position = input.bytes.length)) {
      parser.write(text);
      found ||= parser.finished.length > 0;
      for (const element of parser.finished.splice(0)) {
        yield [element, () => linesAbove + element.line];
      }
    }
    if (input.ended) break;
  }
  parser.close();
  if (!found) parser.reportNoRecords(note);
}

function hasData(element: Element): boolean {
  return element.children.length > 0 || textOf(element).trim() !== "";
}
