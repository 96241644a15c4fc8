// What --skip-bad-scrapes refuses although a reader would take it.
import { InputError } from "../../base/errors.ts";
import { conflictLine, failureIn } from "../../formats/read/failure.ts";
import { formatOfName } from "../../formats/read/format.ts";
import type { BufferReader } from "../../formats/read/reader.ts";
import type { ReadingSettings } from "../settings/settle.ts";
import type { Content } from "../version.ts";
import type { FileVersion } from "./file-version.ts";

const OPEN_ARRAY = 0x5b;
/** A row that ends in one of these was not cut in a cell. */
const ROW_ENDS = new TextEncoder().encode('\n\r,;\t|"');

export function checkContent({ bytes, name = "" }: Content, settings: ReadingSettings): void {
  const format: string | undefined = settings.format ?? formatOfName(name);
  // Conflict markers are no valid JSON anyway, and a list is no error message.
  if (format === "json" && bytes[0] === OPEN_ARRAY) return;
  const hasCode = (settings.convert ?? settings.exec) !== undefined;
  const pagesAreData = format === "html" || /\.html?$/i.test(name) || hasCode ||
    format === "text" && !/\.\w+$/.test(name);
  const failure = failureIn(bytes, { pagesAreData });
  if (failure) throw new InputError(failure);
  const line = format === "json" ? undefined : conflictLine(bytes);
  if (line !== undefined) throw new InputError(`it has a merge conflict's markers at line ${line}`);
}

/** A CSV download that broke off has fewer rows than before, and the last lacks cells. */
export function checkWholeRows(
  { columns, spans }: BufferReader,
  { sightings }: FileVersion,
  before: number,
): void {
  if (!columns || !spans || sightings.length > before) return;
  if (ROW_ENDS.includes(spans.bytes.at(-1)!)) return;
  const isShort = (place: number): boolean => sightings.at(place)?.record?.values.at(-1) === null;
  if (isShort(-1) && !isShort(-2)) throw new InputError("it is cut off in the middle of a row");
}
