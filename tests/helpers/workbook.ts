// ZIP archives and workbooks, written as plainly as their standards allow.
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync } from "node:zlib";

/** @param claimed the size that every file says it has */
export function zipOf(files, claimed = undefined) {
  const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
  const halves = (...numbers) => Buffer.from(Uint16Array.from(numbers).buffer);
  const [bodies, listing] = [[], []];
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const sizes = words(crc32(data), packed.length, claimed ?? data.length);
    const facts = [halves(20, 0x800, 8, 0, 33), sizes, halves(name.length, 0)];
    const offset = Buffer.concat(bodies).length;
    listing.push(words(0x02014b50), halves(20), ...facts, halves(0, 0, 0), words(0, offset), name);
    bodies.push(words(0x04034b50), ...facts, name, packed);
  }
  const count = Object.keys(files).length;
  const [body, list] = [bodies, listing].map((parts) => Buffer.concat(parts));
  const end = [words(0x06054b50), halves(0, 0, count, count), words(list.length, body.length)];
  return new Uint8Array(Buffer.concat([body, list, ...end, halves(0)]));
}

/** Each sheet is `{rows, merged}`. A cell is text, a number, null, or `[number, format]`. */
export function workbookOf(sheets, properties = "") {
  const [strings, formats] = [[], []];
  const cell = (value, at) => {
    if (value === null) return "";
    if (typeof value === "string") {
      return `<c r="${at}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    }
    if (!Array.isArray(value)) return `<c r="${at}"><f>1+1</f><v>${value}</v></c>`;
    return `<c r="${at}" s="${formats.push(value[1])}"><v>${value[0]}</v></c>`;
  };
  const each = (items, write) => items.map(write).join("");
  const row = (cells, i) =>
    `<row r="${i + 1}">${each(cells, (value, j) => cell(value, "ABCDEFGH"[j] + (i + 1)))}</row>`;
  const files = Object.fromEntries(
    Object.values(sheets).map(({ rows, merged = [] }, i) => [
      `xl/s${i}.xml`,
      `<worksheet><sheetData>${each(rows, row)}</sheetData>` +
      `<mergeCells>${each(merged, (ref) => `<mergeCell ref="${ref}"/>`)}</mergeCells></worksheet>`,
    ]),
  );
  const names = Object.keys(sheets);
  const link = (id, type) => `<Relationship Id="${id}" Type="x/${type}" Target="${id}.xml"/>`;
  return zipOf({
    ...files,
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>` +
      `${each(names, (name, i) => `<sheet name="${name}" r:id="s${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${
      each(names, (_, i) => link(`s${i}`, "worksheet"))
    }` +
      `${link("strings", "sharedStrings")}${link("styles", "styles")}</Relationships>`,
    "xl/strings.xml": `<sst>${
      each(strings, (text) => `<si><t>${text}</t><rPh><t>x</t></rPh></si>`)
    }</sst>`,
    "xl/styles.xml": "<styleSheet><numFmts>" +
      each(formats, (code, i) => `<numFmt numFmtId="${200 + i}" formatCode='${code}'/>`) +
      `</numFmts><cellXfs><xf/>${
        each(formats, (_, i) => `<xf numFmtId="${200 + i}"/>`)
      }</cellXfs></styleSheet>`,
  });
}
