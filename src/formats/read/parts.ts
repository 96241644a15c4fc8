import { unpacked } from "./buffer.ts";
import { decodeBuffer } from "./encoding.ts";
import { chooseFormat } from "./format.ts";
import { Input } from "./input.ts";
import { isZip } from "./packed/signatures.ts";
import type { Part, ReadOptions } from "./reader.ts";

/**
 * What there is to choose from in a file, the likeliest first: a workbook's sheets, a page's data
 * tables, or an archive's files if there are several. Other files have no parts.
 */
export async function listParts(bytes: Uint8Array, options: ReadOptions = {}): Promise<Part[]> {
  if (isZip(bytes) && options.member === undefined) {
    const { isWorkbook, Zip } = await import("./packed/zip.ts");
    const zip = await Zip.open(bytes);
    const names = isWorkbook(zip) ? [] : (await import("./packed/archive.ts")).dataMembers(zip);
    names.sort((a, b) => zip.sizeOf(b) - zip.sizeOf(a));
    if (names.length > 1) return names.map((member) => ({ label: member, options: { member } }));
  }
  [bytes, options] = await unpacked(bytes, options);
  if (isZip(bytes)) return (await import("./grid/xlsx.ts")).sheetsOf(new Input(bytes));
  const input = new Input(decodeBuffer(bytes, options));
  if (chooseFormat(input, options) !== "html") return [];
  return (await import("./grid/html.ts")).tablesOf(input);
}
