// The columns that `--date` and `--datetime` name.
import { placed } from "../../base/placed.ts";
import type { SqlValue } from "../../base/value.ts";
import { isoDate, isoDateTime } from "../../formats/date-parts.ts";
import { settleDateColumn } from "../../formats/dates.ts";
import { findName } from "../../tables/introspect.ts";
import type { CsvsOptions } from "./options.ts";

export function isoFormatOf(column: string, options: CsvsOptions): typeof isoDate | undefined {
  if (findName(column, options.dates ?? [])) return isoDate;
  return findName(column, options.datetimes ?? []) ? isoDateTime : undefined;
}

export async function dateWriter(
  values: Iterable<string>,
  iso: typeof isoDate,
  place: string,
  { dateFormats: formats, note }: CsvsOptions,
): Promise<(text: string) => string | null> {
  try {
    const advice = "Give the format with -df, such as -df %d/%m/%Y.";
    const read = await settleDateColumn(values, {
      formats,
      advice,
      note: (message) => note?.(`${place}: ${message}`),
    });
    return (text) => text.trim() === "" ? null : iso(read(text));
  } catch (error) {
    throw placed(error, place);
  }
}

/** The columns that come from the options, with the dates among them as ISO text. */
export async function withIsoDates(
  added: Iterable<readonly [string, SqlValue]>,
  options: CsvsOptions,
): Promise<Map<string, SqlValue>> {
  const columns = new Map(added);
  for (const [name, value] of columns) {
    const iso = isoFormatOf(name, options);
    if (!iso || value === null) continue;
    const toIso = await dateWriter([`${value}`], iso, `column "${name}"`, options);
    columns.set(name, toIso(`${value}`));
  }
  return columns;
}
