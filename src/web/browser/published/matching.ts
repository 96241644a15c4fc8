// Filters and order for rows in memory. Text that spells a number counts as one, because a CSV
// file has no other kind.
import type { SqlValue } from "../../../base/value.ts";
import { cellText } from "../../../formats/write/cell-text.ts";
import { isNumber, toNumber } from "../../views/cells.ts";
import { isoText, parseInstant } from "../../views/chart/time.ts";
import { type Filter, listItems, type OperatorName } from "../../views/filters.ts";

/** Numbers before text. A key is worked out once, and then compared many times. */
export type Key = number | bigint | string;

type Test = (value: SqlValue) => boolean;

const collator = new Intl.Collator("en");

/** Whole numbers keep all of their digits. */
export function keyOf(value: SqlValue): Key {
  if (isNumber(value)) return value.valueOf();
  const text = cellText(value);
  return /^-?[1-9]\d{15,}$/.test(text) ? BigInt(text) : toNumber(text) ?? text;
}

export function compareKeys(a: Key, b: Key): number {
  if (typeof a === "string" && typeof b === "string") return collator.compare(a, b);
  if (typeof a === "string" || typeof b === "string") return typeof a === "string" ? 1 : -1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** In lower case and without accents. */
export function folded(text: string): string {
  return text.normalize("NFD").replace(/\p{Mn}/gu, "").toLowerCase();
}

const not = (make: (wanted: string) => Test) => (wanted: string): Test => {
  const test = make(wanted);
  return (value) => value !== null && !test(value);
};

const among = (wanted: string[]): Test => (value) =>
  value !== null &&
  wanted.some((text) =>
    cellText(value) === text || isNumber(value) && compareKeys(keyOf(value), keyOf(text)) === 0
  );

const ordered = (holds: (order: number) => boolean) => (wanted: string): Test => {
  const bound = keyOf(wanted);
  return (value) => {
    const key = keyOf(value);
    const isAlike = (typeof key === "string") === (typeof bound === "string");
    return key !== "" && isAlike && holds(compareKeys(key, bound));
  };
};

const within = (method: "includes" | "startsWith" | "endsWith") => (wanted: string): Test => {
  const part = folded(wanted);
  return (value) => value !== null && folded(cellText(value))[method](part);
};

/** Whether text fits a pattern in which `any` stands for any text, and `one` for one character. */
const pattern =
  (any: string, one: string, fold: (text: string) => string) => (wanted: string): Test => {
    const parts = fold(wanted).split(any).map((part) =>
      Array.from(part, (c) => c === one ? "." : `\\u{${c.codePointAt(0)!.toString(16)}}`).join("")
    );
    // Each middle part is taken at its first place and never tried again, so no pattern is slow.
    const middle = parts.slice(1, -1).map((part, i) => `(?=(.*?${part}))(?:\\${i + 1})`).join("");
    const whole = new RegExp(
      `^${parts[0]}${middle}${parts.length > 1 ? `.*${parts.at(-1)}` : ""}$`,
      "su",
    );
    return (value) => value !== null && whole.test(fold(cellText(value)));
  };

export function arrayItems(value: SqlValue): string[] {
  try {
    return typeof value === "string" && value[0] === "[" ? JSON.parse(value).map(String) : [];
  } catch {
    return [];
  }
}

const exact = (wanted: string): Test => among([wanted]);
const inList = (wanted: string): Test => among(listItems(wanted));
const like = pattern("%", "_", folded);
const arrayContains = (wanted: string): Test => (value) => arrayItems(value).includes(wanted);

const TESTS: Record<OperatorName, (wanted: string) => Test> = {
  exact,
  not: not(exact),
  contains: within("includes"),
  notcontains: not(within("includes")),
  startswith: within("startsWith"),
  endswith: within("endsWith"),
  gt: ordered((order) => order > 0),
  gte: ordered((order) => order >= 0),
  lt: ordered((order) => order < 0),
  lte: ordered((order) => order <= 0),
  like,
  notlike: not(like),
  glob: pattern("*", "?", String),
  in: inList,
  notin: not(inList),
  arraycontains: arrayContains,
  arraynotcontains: (wanted) => (value) => !arrayItems(value).includes(wanted),
  date: (wanted) => (value) => {
    const time = parseInstant(cellText(value));
    return time !== undefined && isoText(time).slice(0, 10) === wanted;
  },
  isnull: () => (value) => value === null,
  notnull: () => (value) => value !== null,
  isblank: () => (value) => (value ?? "") === "",
  notblank: () => (value) => (value ?? "") !== "",
};

export function testOf({ operator, value }: Filter): Test {
  return TESTS[operator](value);
}
