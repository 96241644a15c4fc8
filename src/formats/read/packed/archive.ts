// What a ZIP or zstd file holds.
import { Buffer } from "node:buffer";
import { InputError } from "../../../base/errors.ts";
import { didYouMean, shellWord } from "../../../base/wording.ts";
import { formatOfName } from "../format.ts";
import { MissingPathError } from "../path.ts";
import type { ReadOptions } from "../reader.ts";
import { isZstd } from "./signatures.ts";
import { isWorkbook, Zip } from "./zip.ts";
import { unzstd } from "./zstd.ts";

const CLUTTER = /(^|\/)(\.|__MACOSX\/|(readme|licen[sc]e|copying|notice)(\.\w+)?$)/i;
const MOST_LISTED = 12;

export interface Content {
  /** The name whose extension suggests the format. */
  name: string | undefined;
  chunks(): AsyncIterable<Uint8Array>;
  /** All of it, in memory. */
  read(): Promise<Uint8Array>;
}

/** Undefined for a workbook, which is read as it is. */
export async function contentOf(
  bytes: Uint8Array,
  { name, member, note }: ReadOptions,
  limit: number,
): Promise<Content | undefined> {
  const tooLarge = new InputError(`it unpacks to over ${Math.round(limit / 1e6)} MB (the limit)`);
  if (isZstd(bytes)) {
    const chunks = (): AsyncIterable<Uint8Array> => limited(unzstd(bytes), limit, tooLarge);
    return { name, chunks, read: async () => plainBytes(await Array.fromAsync(chunks())) };
  }
  const zip = await Zip.open(bytes);
  if (isWorkbook(zip) && member === undefined) return undefined;
  if (zip.has("mimetype") || zip.has("[Content_Types].xml") && member === undefined) {
    throw new InputError("it is an office document, but not xlsx. Save it as xlsx or CSV");
  }
  const chosen = member === undefined ? onlyMember(zip) : namedMember(zip, member);
  if (zip.sizeOf(chosen) > limit) throw tooLarge;
  if (member === undefined && zip.entries.size > 1) {
    note?.(`read ${chosen} from the archive; --member chooses another file`);
  }
  return {
    name: formatOfName(chosen) ? chosen : name,
    chunks: () => zip.chunks(chosen),
    read: () => zip.read(chosen),
  };
}

/** The files that may be the data. */
export function dataMembers(zip: Zip): string[] {
  const names = [...zip.entries.keys()].filter((name) => !CLUTTER.test(name));
  const known = names.filter((name) => (formatOfName(name) ?? "html") !== "html");
  return known.length > 0 ? known : names;
}

function onlyMember(zip: Zip): string {
  const names = dataMembers(zip);
  if (names.length === 1) return names[0];
  if (names.length === 0) throw new InputError("the archive holds no data file");
  throw new InputError(`the archive holds several files. Choose one: ${choices(names)}`);
}

/** A `*` stands for the part of a name that changes, such as a date. */
function namedMember(zip: Zip, wanted: string): string {
  if (zip.has(wanted)) return wanted;
  const pattern = new RegExp(`(^|/)${wanted.split("*").map(RegExp.escape).join("[^/]*")}$`, "i");
  const names = [...zip.entries.keys()];
  const matches = names.filter((name) => pattern.test(name) && !name.startsWith("__MACOSX/"));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new InputError(`several files match. Choose one: ${choices(matches)}`);
  }
  const hint = didYouMean(wanted, names) || ` Choose one: ${choices(dataMembers(zip))}`;
  throw new MissingPathError(`the archive has no file "${wanted}".${hint}`);
}

function choices(names: string[]): string {
  return names.slice(0, MOST_LISTED).map((name) => `--member ${shellWord(name)}`).join(", ") +
    (names.length > MOST_LISTED ? ", …" : "");
}

/** A Buffer's `slice` does not copy, as the readers expect it to. */
function plainBytes(chunks: Uint8Array[]): Uint8Array {
  const { buffer, byteOffset, length } = Buffer.concat(chunks);
  return new Uint8Array(buffer, byteOffset, length);
}

async function* limited(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  tooLarge: Error,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    if ((limit -= chunk.length) < 0) throw tooLarge;
    yield chunk;
  }
}
