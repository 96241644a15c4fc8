// The XML files inside a workbook, apart from its sheets.
import { SaxesParser } from "saxes";
import { InputError } from "../../../base/errors.ts";
import { decodeBuffer } from "../encoding.ts";
import type { Zip } from "../packed/zip.ts";

const SLICE_BYTES = 1 << 16;

export type Attributes = Record<string, string | undefined>;

/** Names come without their prefixes. */
export interface Handlers {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface SheetEntry {
  name: string;
  /** Its file in the archive. */
  path: string;
  isHidden: boolean;
}

export type Clock = "date" | "time" | "duration";

export interface Workbook {
  sheets: SheetEntry[];
  strings: string[];
  /** For each cell style, what it makes of a number. */
  clocks: (Clock | undefined)[];
  countsFrom1904: boolean;
}

/** Parses a slice at each step. */
export function* scan(bytes: Uint8Array, { open, text, close }: Handlers): Generator<void> {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  parser.on("error", ({ message }) => {
    throw new InputError(`the workbook is damaged: ${message}`);
  });
  parser.on("opentag", ({ name, attributes }) => open(local(name), attributes));
  if (close) parser.on("closetag", ({ name }) => close(local(name)));
  if (text) { for (const event of ["text", "cdata"] as const) parser.on(event, text); }
  const decoder = new TextDecoder();
  for (let i = 0; i < bytes.length; i += SLICE_BYTES) {
    yield void parser.write(decoder.decode(bytes.subarray(i, i + SLICE_BYTES), { stream: true }));
  }
  parser.close();
}

export async function partOf(zip: Zip, path: string): Promise<Uint8Array> {
  if (!zip.has(path)) throw new InputError(`the workbook is damaged: it lacks ${path}`);
  return decodeBuffer(await zip.read(path), {});
}

export async function openWorkbook(zip: Zip): Promise<Workbook> {
  const read = async (path: string | undefined, handlers: Handlers): Promise<unknown> =>
    path && [...scan(await partOf(zip, path), handlers)];
  const related: { id?: string; type: string; path: string }[] = [];
  await read("xl/_rels/workbook.xml.rels", {
    open(_, { Id, Type = "", Target }): void {
      if (!Target) return;
      const path = Target[0] === "/" ? Target.slice(1) : `xl/${Target}`.replace("xl/../", "");
      related.push({ id: Id, type: Type.split("/").at(-1)!, path });
    },
  });
  const pathOf = (wanted: string): string | undefined =>
    related.find(({ type, path }) => type === wanted && zip.has(path))?.path;
  const book: Workbook = { sheets: [], strings: [], clocks: [], countsFrom1904: false };
  await read("xl/workbook.xml", {
    open(tag, attributes): void {
      const { name = "", state = "visible", date1904 = "" } = attributes;
      if (tag === "workbookPr") book.countsFrom1904 ||= /^(1|true)$/.test(date1904);
      if (tag !== "sheet") return;
      const wanted = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const part = related.find(({ id }) => id === wanted);
      if (part) book.sheets.push({ name, path: part.path, isHidden: state !== "visible" });
    },
  });
  await read(pathOf("sharedStrings"), stringHandlers(book.strings));
  await read(pathOf("styles"), styleHandlers(book.clocks));
  return book;
}

/** Gathers the text of a cell or a shared string, without the pronunciation guides in `rPh`. */
export class CellText {
  #text = "";
  #inText = false;
  #inGuide = false;

  /** Call for each tag, as it opens and as it closes. */
  pass(name: string, opens: boolean): void {
    if (name === "rPh") this.#inGuide = opens;
    this.#inText = opens && (name === "t" || name === "v") && !this.#inGuide;
  }

  readonly add = (text: string): void => {
    if (this.#inText) this.#text += text;
  };

  take(): string {
    const text = this.#text;
    this.#text = "";
    if (!text.includes("_x")) return text;
    return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  }
}

function stringHandlers(strings: string[]): Handlers {
  const text = new CellText();
  return {
    open: (name) => text.pass(name, true),
    text: text.add,
    close: (name) => name === "si" ? strings.push(text.take()) : text.pass(name, false),
  };
}

function styleHandlers(clocks: (Clock | undefined)[]): Handlers {
  const codes = new Map<number, string>();
  let section = "";
  return {
    open(name, { numFmtId = "0", formatCode = "" }): void {
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) section = name;
      else if (name === "numFmt" && section === "numFmts") codes.set(+numFmtId, formatCode);
      else if (name === "xf" && section === "cellXfs") {
        clocks.push(clockOf(codes.get(+numFmtId) ?? builtInCode(+numFmtId)));
      }
    },
  };
}

/** Only the kind matters. From 27 on, they are the dates and times of Asian locales. */
function builtInCode(id: number): string {
  if (id === 46) return "[h]";
  const within = (from: number, to: number): boolean => id >= from && id <= to;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return "h";
  return within(14, 22) || within(27, 36) || within(50, 58) ? "d" : "";
}

function clockOf(code: string): Clock | undefined {
  const bare = code.replace(/"[^"]*"|[\\_*].|General|AM\/PM/gi, "");
  if (/\[(h+|m+|s+)\]/i.test(bare)) return "duration";
  const letters = bare.replace(/\[[^\]]*\]/g, "");
  if (/[dy]/i.test(letters)) return "date";
  return /[hs]/i.test(letters) ? "time" : /m/i.test(letters) ? "date" : undefined;
}
