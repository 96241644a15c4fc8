// What a column's values are, judged by how they are written.
import { looksNumeric } from "../../formats/text-numbers.ts";

export type Kind = "time" | "integer" | "decimal" | "link" | "code" | "name" | "prose" | "nested";

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const TIME = new RegExp(
  [
    "(^|\\D)\\d{4}[-/.年]\\d\\d?[-/.月]\\d\\d?(\\D|$)",
    "(^|\\D)\\d\\d?[-/.]\\d\\d?[-/.](19|20)\\d\\d(\\D|$)",
    "^\\d\\d?/\\d\\d?/\\d\\d$",
    "(^|[^\\d:])\\d\\d?:\\d\\d(?!\\d)",
    `\\b${MONTH} \\d\\d?\\b|\\b\\d\\d?[ -]${MONTH}\\b`,
    "^(19|20)\\d\\d[01]\\d[0-3]\\d(T?\\d{4,6}Z?)?$",
    "^/Date\\(\\d+",
    "\\b(second|minute|min|hour|day)s? ago$",
  ].join("|"),
  "i",
);
const LONGEST_TIME = 48;
const LONGEST_NAME = 80;

/** The kind of most of these values, none of which is blank. */
export function kindOf(values: readonly (string | number)[]): Kind {
  const kinds = Map.groupBy(values, kindOfValue);
  const amount = (kind: Kind): number => kinds.get(kind)?.length ?? 0;
  const [kind = "name"] = [...kinds.keys()].sort((a, b) => amount(b) - amount(a));
  const areYears = values.every((value) => /^(18|19|20)\d\d$/.test(`${value}`));
  if (kind === "integer" && areYears && new Set(values).size < values.length) return "time";
  // Some decimals happen to be whole, and some ids happen to look like a count of seconds.
  if (kind === "integer" && amount("decimal") > values.length / 10) return "decimal";
  return kind === "time" && amount("integer") > values.length / 10 ? "integer" : kind;
}

function kindOfValue(value: string | number): Kind {
  const text = `${value}`.trim();
  if (/^[[{]/.test(text) && /[\]}]$/.test(text)) return "nested";
  if (/^(https?:\/)?\/\S+$/.test(text) && !text.startsWith("/Date(")) return "link";
  if (text.length <= LONGEST_TIME && TIME.test(text) && !/^[A-Z]+-\d/.test(text)) return "time";
  if (looksNumeric(text)) {
    if (isEpoch(Number(text))) return "time";
    return /[.e]/i.test(text) ? "decimal" : "integer";
  }
  if (/^[-+$€£]?\d[\d,. ]*[%kKMB]?$/.test(text) && /[,%$€£+]/.test(text)) return "decimal";
  if (/^-?\d[\d.,]* (?:[a-z/]{1,5}|[kMG]?[WB]h?|°[CF])$|^[¥₹]\d/.test(text)) return "decimal";
  if (text.length > LONGEST_NAME) return "prose";
  return /\d/.test(text) && !/\s/.test(text) ? "code" : "name";
}

/** Seconds or milliseconds since 1970, between the years 2008 and 2039. */
function isEpoch(value: number): boolean {
  return [value, value / 1000].some((seconds) => seconds > 1.2e9 && seconds < 2.2e9);
}

/** The words of a column's own name: `properties.outageID` has `outage` and `id`. */
export function wordsOf(column: string): string[] {
  return column.slice(column.lastIndexOf(".") + 1).replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}
