// What a column's name and a sample of its values say about it.
import { type SqlValue, WholeFloat } from "../../base/value.ts";
import { parseNumber } from "../../formats/text-numbers.ts";
import type { EpochUnit } from "./words/values.ts";

/** `code` is for machines: an id, a hash or an address on the web. `prose` is too long for a line. */
export type Kind = "measure" | "words" | "time" | "flag" | "coordinate" | "code" | "prose";

export interface Traits {
  name: string;
  /** The name's words, in lower case, with a space on each side of each. */
  words: string;
  kind: Kind;
  unit?: EpochUnit;
  /** The share of the sample that has a value, and the number of different values. */
  filled: number;
  distinct: number;
  /** Different values for each value: 1 if no two are the same. */
  variety: number;
  /** Whether its values are JSON. */
  isNested: boolean;
}

const CODE_NAME =
  / (\w{2,}id|ids?|uuid|guid|key|code|zip|zipcode|zcta|postcode|fips|cik|phone|hash|no|year|sku) $/;
const NOT_CODE_NAME = /(paid|valid|covid|rapid|liquid|solid|hybrid|humid|grid|acid|fluid|avoid) $/;
const COORDINATE_NAME = / (lat|latitude|lon|lng|long|longitude|x|y|geometry|coordinates|polygon) $/;
const TIME_NAME =
  / (time|timestamp|ts|date|datetime|epoch|at|on|start|started|end|ended|created|updated?|modified|published|expires|since|eta) /;
const YEAR_NAME = / (founded|established|built|born|date) $/;
const TIME_TEXT = /^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{2,4}|\w{3}, \d\d? \w{3} \d{4})/;
const CODE_TEXT = /^(\w+:\/\/|\/)\S*$|^(?=.*\d)[\da-f-]{12,}$|^\P{L}*$/iu;
const FLAG_TEXT = /^(y|n|yes|no|true|false)$/i;
const LONGEST_WORDS = 120;
/** 1990 to 2100. */
const EPOCH_RANGE = [631_152_000, 4_102_444_800];
const YEAR = 365 * 86_400;

/** @param span the seconds of the history's first and last commits */
export function traitsOf(name: string, sample: readonly SqlValue[], span: number[]): Traits {
  const values = sample.filter((value) => value !== null && value !== "" && value !== "[]");
  const distinct = new Set(values.map(String)).size;
  const words = ` ${
    name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase().split(/[^\p{L}\d]+/u).join(" ").trim()
  } `;
  const numbers = values.flatMap((value) => numberIn(value) ?? []);
  const isNumeric = numbers.length > 0.8 * values.length;
  const isCode = CODE_NAME.test(words) && !NOT_CODE_NAME.test(words);
  const unit = isNumeric && !isCode ? epochUnit(numbers, TIME_NAME.test(words), span) : undefined;
  const texts = values.map(String);
  const mostly = (pattern: RegExp): boolean =>
    texts.filter((text) => pattern.test(text)).length > 0.7 * texts.length;
  const kind = (): Kind => {
    if (unit || mostly(TIME_TEXT)) return "time";
    if (COORDINATE_NAME.test(words)) return "coordinate";
    if (isNumeric && isCode) return "code";
    if (isNumeric && YEAR_NAME.test(words)) return "time";
    if (isNumeric) return numbers.every((n) => n === 0 || n === 1) ? "flag" : "measure";
    if (mostly(FLAG_TEXT)) return "flag";
    if (texts.reduce((sum, text) => sum + text.length, 0) > LONGEST_WORDS * texts.length) {
      return "prose";
    }
    return isCode || mostly(CODE_TEXT) ? "code" : "words";
  };
  return {
    name,
    words,
    kind: kind(),
    unit,
    filled: values.length / (sample.length || 1),
    distinct,
    variety: distinct / (values.length || 1),
    isNested: mostly(/^[[{].*[\]}]$/s),
  };
}

/** The number that a value is, or that its text spells. */
function numberIn(value: SqlValue): number | undefined {
  const number = typeof value === "string" ? parseNumber(value) : value;
  const isNumber = typeof number === "number" || typeof number === "bigint" ||
    number instanceof WholeFloat;
  return isNumber ? Number(number) : undefined;
}

/** Prices and populations can be as large, so the name or the history's own dates must agree. */
function epochUnit(
  all: number[],
  isNamed: boolean,
  [first, last]: number[],
): EpochUnit | undefined {
  // Feeds write 0 or -1 for a time that they do not know.
  const numbers = all.filter((number) => number > 0);
  if (numbers.length === 0) return undefined;
  for (const [unit, scale] of [["seconds", 1], ["milliseconds", 1000]] as const) {
    const [low, high] = isNamed ? EPOCH_RANGE : [first - YEAR / 4, last + YEAR / 4];
    const inside = numbers.filter((number) => number >= low * scale && number <= high * scale);
    if (inside.length >= 0.95 * numbers.length) return unit;
  }
}
