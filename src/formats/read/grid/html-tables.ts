// The tables of a page: their rows, which of them hold data, and how to name one.
import { selectAll, selectOne } from "css-select";
import { InputError, messageOf, UsageError } from "../../../base/errors.ts";
import { grouped } from "../../../base/wording.ts";
import type { GridRow } from "./header.ts";
import { type Page, type PageNode, shownText, type Tag, tagsIn } from "./html-text.ts";
import { RowBuilder } from "./rows.ts";

/** Spans let a small page describe a huge table. */
const MAX_CELLS = 10_000_000;
const MAX_CHARACTERS = 200_000_000;
/** Without a header, cells this long on average hold a page's layout. */
const LONG_CELL = 200;

export function select(selector: string, from: PageNode | PageNode[]): Tag[] {
  try {
    return selectAll<PageNode, Tag>(selector, from);
  } catch (error) {
    throw new UsageError(`--path takes a CSS selector for HTML: ${messageOf(error)}`);
  }
}

/** The rows of each section, with the footer last. */
function sectionsOf(table: Tag): Tag[][] {
  const parts = tagsIn(table);
  return ["thead", "tbody", "tfoot"].flatMap((name) => parts.filter((part) => part.name === name))
    .map((section) => tagsIn(section).filter(({ name }) => name === "tr"));
}

function cellsOf(row: Tag): Tag[] {
  return tagsIn(row).filter(({ name }) => name === "td" || name === "th");
}

function isHeaderRow(row: Tag): boolean {
  const cells = cellsOf(row);
  return (row.parent as Tag).name === "thead" || cells.some(({ name }) => name === "th") &&
      cells.every((cell, i) => cell.name === "th" || i === 0 && shownText(cell) === "") &&
      cells.length > 0;
}

/** Every row is a label and its values, as in a box of facts. */
export function hasOnlyRowHeaders(table: Tag): boolean {
  const rows = sectionsOf(table).flat().map(cellsOf).filter((cells) => cells.length > 1);
  return rows.length > 0 &&
    rows.every(([label, value, more]) => label.name === "th" && value.name === "td" && !more);
}

export function* rowsOf(table: Tag): Generator<GridRow> {
  const builder = new RowBuilder();
  let [number, size, characters] = [0, 0, 0];
  for (const section of sectionsOf(table)) {
    for (const [index, tag] of section.entries()) {
      builder.begin(++number);
      let column = 0;
      for (const cell of cellsOf(tag)) {
        while (builder.isCovered(column)) column++;
        const left = section.length - index;
        const width = Math.min(Math.max(parseInt(cell.attribs.colspan) || 1, 1), 1000);
        const height = cell.attribs.rowspan === "0" ? left : parseInt(cell.attribs.rowspan) || 1;
        builder.put(column, cellText(cell), width, Math.min(Math.max(height, 1), left));
        column += width;
      }
      const row = builder.finish();
      if (row === undefined) continue;
      row.cells.forEach((cell) => characters += (cell as string).length);
      if ((size += row.cells.length) > MAX_CELLS || characters > MAX_CHARACTERS) {
        throw new InputError(
          `a table has over ${grouped(MAX_CELLS)} cells or ${MAX_CHARACTERS / 1e6} MB (the limit)`,
        );
      }
      row.isHeader = isHeaderRow(tag);
      yield row;
    }
  }
}

/** A picture that stands alone, such as a tick, says what its description says. */
function cellText(cell: Tag): string | undefined {
  return shownText(cell) ||
    cell.children.length > 0 && selectOne<PageNode, Tag>("img[alt]", cell)?.attribs.alt.trim() ||
    undefined;
}

/** Those that hold data, the likeliest first. */
export function dataTables(tables: Tag[]): Tag[] {
  return tables.map((table) => ({ table, weight: weightOf(table) }))
    .filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight).map(({ table }) =>
      table
    );
}

/** Zero for a table that only arranges the page. */
function weightOf(table: Tag): number {
  if (/presentation|none|navigation/.test(table.attribs.role ?? "")) return 0;
  const rows = sectionsOf(table).flat();
  const sample = rows.slice(0, 50).map(cellsOf);
  const cells = sample.flat();
  const share = (selector: string): number =>
    cells.filter((cell) => selectOne(selector, cell)).length / cells.length;
  const size = cells.length / sample.length * rows.length;
  const header = rows.slice(0, 3).find(isHeaderRow);
  if (header && cellsOf(header).length > 1) return size * (share("table") > 0 ? 1 : 4);
  if (rows.length < 2 || !(share("table, form, nav, h1") === 0)) return 0;
  const texts = cells.map(shownText);
  const isGrid = sample.filter(({ length }) => length > 1).length * 2 > sample.length;
  if (!isGrid && !header || texts.join("").length > LONG_CELL * cells.length) return 0;
  const isMenu = cells.every((cell, i) => texts[i] === "" || selectOne("a", cell));
  return isMenu && !header ? 0 : size * texts.filter(Boolean).length / cells.length;
}

/** A selector for a table that is likely to hold for later versions of the page too. */
export function selectorOf(table: Tag, page: Page, all: Tag[]): string {
  if (all.length === 1) return "table";
  const isWord = (word: string): boolean => /^[a-z_][\w-]*$/i.test(word);
  const headings = sectionsOf(table).flat().slice(0, 2).flatMap(cellsOf)
    .filter(({ name }) => name === "th").map(shownText);
  const candidates = [
    ...[table.attribs.id ?? ""].filter(isWord).map((id) => `#${id}`),
    ...(table.attribs.class ?? "").split(/\s+/).filter(isWord).map((name) => `table.${name}`),
    ...headings.filter((text) => /^[\p{L} ]{2,40}$/u.test(text)).slice(0, 5)
      .map((text) => `table:has(th:contains(${text}))`),
  ];
  const isOnlyMatch = (selector: string): boolean => {
    const matches = select(selector, page).filter((match) => all.includes(match));
    return matches.length === 1 && matches[0] === table;
  };
  return candidates.find(isOnlyMatch) ?? placeOf(table);
}

function placeOf(tag: Tag): string {
  if (tag.name === "body" || tag.name === "html") return tag.name;
  const parent = tag.parent as Tag;
  const siblings = tagsIn(parent).filter(({ name }) => name === tag.name);
  const name = /^[\w-]+$/.test(tag.name) ? tag.name : "*";
  const place = siblings.length > 1 ? `:nth-of-type(${siblings.indexOf(tag) + 1})` : "";
  return `${placeOf(parent)} > ${name}${place}`;
}
