// A web page: the rows of its data table, or else its text.
import { InputError } from "../../../base/errors.ts";
import { sameKeys } from "../../../base/plain.ts";
import type { Value } from "../../../base/value.ts";
import { excerpt, shellWord } from "../../../base/wording.ts";
import { CsvReader } from "../csv.ts";
import { Input } from "../input.ts";
import { MissingPathError, TOP } from "../path.ts";
import type { BufferReader, Part, ReadOptions } from "../reader.ts";
import { textReader } from "../text.ts";
import { dataTables, hasOnlyRowHeaders, rowsOf, select, selectorOf } from "./html-tables.ts";
import { type Page, parsePage, shownText, type Tag } from "./html-text.ts";
import { GridReader } from "./reader.ts";

/** A page's tree takes many times its size. */
const MAX_PAGE_BYTES = 30_000_000;
const ERROR_TITLE =
  /^((http )?(error:? )?[45]\d\d\b[\s:.–-]*)?(error|(page |file )?not found|forbidden|unauthorized|access denied|bad (gateway|request)|gateway time-?out|(internal )?server error|service (temporarily )?unavailable|too many requests|just a moment|attention required)\W*($|[|–-] )/i;

export function readHtml(input: Input, options: ReadOptions): BufferReader {
  const { records, note } = options;
  const path = options.path === TOP ? undefined : options.path;
  const page = pageOf(input);
  const matches = path ? select(path, page) : [];
  const within = path
    ? [...new Set(matches.flatMap((tag) => tablesAt(tag)))]
    : select("table", page);
  const data = records === "object" ? [] : dataTables(within);
  if (data.length === 0) refuseErrorPage(page);
  // A table that is named is taken, whatever it looks like.
  const named = records !== "object" && path && within.length === 1 && path !== "table";
  const tables = data.length === 0 && named ? within : data;
  if (tables.length > 0) {
    const foundPath = path ? undefined : selectorOf(tables[0], page, tables);
    if (foundPath && tables.length > 1) {
      note?.(`took the largest table, ${shellWord(foundPath)}; --path chooses another`);
    }
    const chosen = path ? withSameHeader(tables, within, options) : [tables[0]];
    return Object.assign(csvOf(chosen, options), { foundPath });
  }
  if (records === "list" || path && (matches.length === 0 || path === "table")) {
    const others = listTables(page).map(({ options }) => `--path ${shellWord(options.path!)}`);
    throw new MissingPathError(
      `the page has no ${records === "list" || !path ? "table" : `"${path}"`}.` +
        (others.length > 0 ? ` Its tables: ${others.slice(0, 5).join(", ")}` : ""),
    );
  }
  const texts = (path ? matches : [page]).map(shownText);
  if (!path && texts[0] === "") throw new InputError("the page has no table and no text");
  if (!path && !records) note?.("the page has no table, so its text is one record");
  return textReader(texts);
}

export function tablesOf(input: Input): Part[] {
  return listTables(pageOf(input));
}

function listTables(page: Page): Part[] {
  const tables = dataTables(select("table", page));
  return tables.slice(0, 20).map((table) => {
    const path = selectorOf(table, page, tables);
    return { label: path, options: { path }, columns: gridOf(table, {}).columns };
  });
}

function pageOf(input: Input): Page {
  const advice = ". --format text or --format lines reads it as it is";
  input.readAll(MAX_PAGE_BYTES, "a web page", advice);
  return parsePage(input.readText());
}

function tablesAt(tag: Tag): Tag[] {
  if (/^(tbody|thead)$/.test(tag.name)) return [tag.parent as Tag];
  if (tag.name === "tr") return [tag.parent!.parent as Tag];
  return tag.name === "table" ? [tag] : select("table", tag);
}

function refuseErrorPage(page: Page): void {
  const title = select("title, h1", page).slice(0, 2).map(shownText)
    .find((text) => ERROR_TITLE.test(text));
  if (title) throw new InputError(`it is an error page: "${excerpt(title)}"`);
}

/** A selector may match a table that is cut into several. */
function withSameHeader(best: Tag[], inOrder: Tag[], options: ReadOptions): Tag[] {
  if (best.length === 1) return best;
  const columnsOf = (table: Tag): readonly string[] =>
    gridOf(table, { ...options, note: undefined }).columns;
  const columns = columnsOf(best[0]);
  const same = inOrder.filter((table) =>
    best.includes(table) && sameKeys(columnsOf(table), columns)
  );
  if (same.length < best.length) {
    options.note?.(`"${options.path}" matches tables with different columns; took the largest`);
  }
  return same;
}

function gridOf(table: Tag, options: ReadOptions): GridReader {
  const noHeaders = options.noHeaders || hasOnlyRowHeaders(table);
  return new GridReader(rowsOf(table), { ...options, noHeaders });
}

/** Cells are text, as in CSV, so the CSV reader gives them their types, and `history` its spans. */
function csvOf(tables: Tag[], options: ReadOptions): CsvReader {
  const quoted = (cell: Value): string => `"${`${cell ?? ""}`.replaceAll('"', '""')}"`;
  const lines = [""];
  let columns: readonly string[] = [];
  for (const table of tables) {
    const grid = gridOf(table, options);
    for (let record; (record = grid.next());) lines.push(record.values.map(quoted).join());
    if (grid.columns.length > columns.length) columns = grid.columns;
  }
  lines[0] = columns.map(quoted).join();
  const input = new Input(new TextEncoder().encode(`${lines.join("\n")}\n`));
  const dialect = { delimiter: ",", quotechar: '"', escapechar: undefined };
  return new CsvReader(input, ",", {
    ...options,
    ...dialect,
    skipRows: 0,
    noHeaders: false,
    note: undefined,
  });
}
