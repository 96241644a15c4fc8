// Builds the elements that are records from XML text, which may come in pieces.
import { SaxesParser } from "saxes";
import { InputError, type Note } from "../../../base/errors.ts";
import { MAX_NESTING, MAX_RECORD_BYTES } from "../../../base/limits.ts";
import { missingPath } from "../path.ts";
import { declareEntities, watchEntities } from "./entities.ts";

const MAX_SEEN = 1000;
/** The elements and attributes of one record, which then takes about 1.5 GB. */
const MAX_PARTS = 2_000_000;
/** A root, and the name that its standard gives to records. */
const STANDARD_RECORDS = /^(\w+:)?((rss|RDF) .*\bitem|feed .*\bentry|kml .*\bPlacemark)$/;

export interface Element {
  name: string;
  attributes: [name: string, value: string][];
  children: Element[];
  /** Text, and the children where they stand in it. */
  content: (string | Element)[];
  /** Counted in the text that was written. */
  line: number;
}

/** Tests whether a path such as `.rss.channel.item` ends with `wanted`, with prefixes or without. */
export function pathMatcher(wanted: string): (path: string) => boolean {
  const suffix = `.${wanted.replace(/^\/+/, "").replaceAll("/", ".")}`;
  return (path) => path.endsWith(suffix) || path.replace(/[^.:]+:/g, "").endsWith(suffix);
}

export function isNamespace(attribute: string): boolean {
  return attribute === "xmlns" || attribute.startsWith("xmlns:");
}

/** A server's refusal has no records, but it does not say that there are none. */
export function refuseErrorReply(root: string): void {
  if (!/^(\w+:)?(errors?|errorresponse|fault|html)$/i.test(root)) return;
  throw new InputError(`there are no records, and <${root}> looks like an error message`);
}

/** Collects the outermost elements whose path ends with `wanted`; without it, the root. */
export class ElementParser {
  /** Those that have closed, for the caller to take. */
  readonly finished: Element[] = [];
  readonly #parser = new SaxesParser();
  readonly #wanted: string | undefined;
  readonly #matches: ((path: string) => boolean) | undefined;
  readonly #lineInFile: (line: number) => number;
  /** Of the open elements that are outside any record. */
  readonly #paths: string[] = [];
  readonly #open: Element[] = [];
  readonly #seen = new Map<string, string>();
  #hasOtherList = false;
  #recordStart = 0;
  #parts = 0;

  /** @param lineInFile from a line of the text that was written */
  constructor(wanted: string | undefined, lineInFile: (line: number) => number) {
    this.#wanted = wanted;
    this.#matches = wanted ? pathMatcher(wanted) : undefined;
    this.#lineInFile = lineInFile;
    const parser = this.#parser;
    const fail = (message: string): never => this.#fail(message);
    const addText = (text: string): unknown => this.#open.at(-1)?.content.push(text);
    const unknownEntity = watchEntities(parser);
    parser.on("error", ({ message }) => {
      const entity = unknownEntity();
      if (entity) this.#fail(`not XML: ${entity.cause}`, entity.linesBack);
      fail(`not XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`);
    });
    parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES, fail));
    parser.on("opentag", ({ name, attributes }) => this.#enter(name, attributes));
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("closetag", () => this.#leave());
  }

  /** The line that the written text has reached. */
  get line(): number {
    return this.#parser.line;
  }

  /** The number of open elements. */
  get depth(): number {
    return this.#paths.length + this.#open.length;
  }

  write(text: string): void {
    this.#parser.write(text);
    if (this.#open.length > 0 && this.#parser.position - this.#recordStart > MAX_RECORD_BYTES) {
      this.#fail(`an element is larger than ${MAX_RECORD_BYTES / 1e6} MB (the limit). Use --path`);
    }
  }

  close(): void {
    this.#parser.close();
  }

  /** Whether an element that opened here, outside any record, would be one. */
  wants(name: string): boolean {
    return this.#matches?.(this.#pathOf(name)) ?? true;
  }

  /** A feed may well be empty; but if something else repeats, the name is more likely mistyped. */
  reportNoRecords(note?: Note): void {
    const [root] = this.#seen.values();
    if (!/error|fault/i.test(this.#wanted!)) refuseErrorReply(root);
    const isStandard = STANDARD_RECORDS.test(`${root} ${this.#wanted}`);
    if (this.#hasOtherList && !isStandard) {
      throw missingPath(this.#wanted!, new Set(this.#seen.values()));
    }
    note?.(`there is no element "${this.#wanted}", so there are no records`);
  }

  #pathOf(name: string): string {
    return `${this.#paths.at(-1) ?? ""}.${name}`;
  }

  #enter(name: string, attributes: Record<string, string>): void {
    if (this.depth > MAX_NESTING) {
      this.#fail(`nested more than ${MAX_NESTING} levels deep (the limit)`);
    }
    const parent = this.#open.at(-1);
    if (parent === undefined) {
      if (!this.wants(name)) return this.#enterOutside(name);
      this.#recordStart = this.#parser.position;
      this.#parts = 0;
    }
    const element: Element = { name, attributes: [], children: [], content: [], line: this.line };
    for (const key in attributes) {
      if (!isNamespace(key)) element.attributes.push([key, attributes[key]]);
    }
    if ((this.#parts += 1 + element.attributes.length) > MAX_PARTS) {
      this.#fail(
        `a record has over ${
          MAX_PARTS / 1e6
        } million elements and attributes (the limit). Use --path`,
      );
    }
    parent?.children.push(element);
    parent?.content.push(element);
    this.#open.push(element);
  }

  #enterOutside(name: string): void {
    const path = this.#pathOf(name);
    this.#paths.push(path);
    this.#hasOtherList ||= this.#seen.has(path);
    if (this.#seen.size < MAX_SEEN) this.#seen.set(path, name);
  }

  #leave(): void {
    const element = this.#open.pop();
    if (element === undefined) this.#paths.pop();
    else if (this.#open.length === 0) this.finished.push(element);
  }

  #fail(message: string, linesBack = 0): never {
    throw new InputError(`line ${this.#lineInFile(this.line - linesBack)}: ${message}`);
  }
}
