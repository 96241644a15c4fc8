// Column types for rows whose cells are all text, as in a CSV file.
import type { Note } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import type { DataRecord, Value } from "../base/value.ts";
import {
  type DecimalMark,
  looksLikeCode,
  looksNumeric,
  parseDecimalComma,
  parseNumber,
  type ShortNumber,
  withDecimalDot,
  withoutNumberStyle,
} from "../formats/text-numbers.ts";
import { findName } from "../tables/introspect.ts";
import {
  BLOB,
  FLOAT,
  type InferredType,
  INTEGER,
  kindOf,
  TEXT,
  typeFor,
} from "../tables/insert/value-kinds.ts";

/** `1,5` */
const DECIMAL_COMMA = BLOB << 1;
/** `1.250`, which is over a thousand to those who write decimal commas. */
const MAYBE_GROUPED = BLOB << 2;
/** A number with more digits than SQLite's numbers hold. */
const TOO_LONG = BLOB << 3;

/** `1.1` */
const ONE_DECIMAL = BLOB << 4;
/** `1.10`, which as a version or a section is not 1.1. */
const ENDS_IN_ZERO = BLOB << 5;
/** `1e5` */
const BARE_EXPONENT = BLOB << 6;
/** `12E3`, which no program writes for a number. */
const LIKE_CODE = BLOB << 7;
/** `12` with a control character beside it. */
const WITH_CONTROL = BLOB << 8;
/** `1.234,5` */
const GROUPED = BLOB << 9;
/** `1,234.5` or `(12)` */
const STYLED = BLOB << 10;
/** `1,5` in a file that is not expected to have decimal commas. */
const STRAY_COMMA = BLOB << 11;
const DECIMALS = FLOAT | MAYBE_GROUPED | ONE_DECIMAL | ENDS_IN_ZERO;

const FLOATS = DECIMALS | BARE_EXPONENT | LIKE_CODE;

const NAMES_CODES =
  /(^|[^a-z])(version|ver|release|section|clause|chapter|paragraph|code|icd\d*|sku|id)s?$/i;

export interface TextColumn {
  /** The bits of value-kinds.ts, and those above. */
  kinds: number;
}

type ColumnTest = (kinds: number, name: string) => boolean;

/** Looks at every cell, and then says which columns hold numbers. */
export class TextTypes {
  readonly #decimal: DecimalMark;
  readonly #note: Note | undefined;
  readonly #columns = new Map<string, TextColumn>();
  #last: { keys: readonly string[]; columns: TextColumn[] } | undefined;

  constructor(decimal: DecimalMark = ".", note?: Note) {
    this.#decimal = decimal;
    this.#note = note;
  }

  columnsFor(keys: readonly string[]): TextColumn[] {
    if (this.#last?.keys !== keys) {
      this.#last = { keys, columns: keys.map((key) => this.#columnFor(key)) };
    }
    return this.#last.columns;
  }

  /** Returns whether some value was of a kind that its column had not held. */
  observe({ keys, values }: DataRecord): boolean {
    const columns = this.columnsFor(keys);
    let isNew = false;
    for (let i = 0; i < values.length; i++) {
      const { kinds } = columns[i];
      if (!(kinds & TEXT)) columns[i].kinds |= this.kindOf(values[i]);
      isNew ||= columns[i].kinds !== kinds;
    }
    return isNew;
  }

  kindOf(cell: Value): number {
    if (typeof cell !== "string") return kindOf(toSqlValue(cell));
    if (cell === "") return 0;
    if (this.#decimal === ",") {
      const number = parseNumber(withDecimalDot(cell) ?? "");
      return number === undefined ? TEXT : cell.includes(",") ? DECIMAL_COMMA : kindOf(number);
    }
    const number = parseNumber(cell);
    if (number !== undefined) {
      const mayBeGrouped = this.#decimal === "either" && /^ *-?[1-9]\d{0,2}\.\d{3} *$/.test(cell);
      if (mayBeGrouped) return MAYBE_GROUPED;
      return kindOf(number) === FLOAT ? kindOfFloat(cell) : kindOf(number);
    }
    if (this.#decimal === "either") {
      if (parseDecimalComma(cell) !== undefined) return DECIMAL_COMMA;
      // `1.234,5` stays text, but shows what a dot means in this file.
      if (/\d[.\s]\d{3},\d/.test(cell)) return DECIMAL_COMMA | GROUPED | TEXT;
    }
    if (looksNumeric(cell)) return looksLikeCode(cell) ? LIKE_CODE | TOO_LONG : TOO_LONG;
    if (withoutNumberStyle(cell, ".") !== cell) return STYLED | TEXT;
    if (/^-?\d{1,15},\d+$|^-?\d{1,3}([.\s]\d{3})+,\d+$/.test(cell)) return STRAY_COMMA | TEXT;
    return looksNumeric(cell.replace(/(?![\t\n\r])\p{Cc}/gu, "")) ? WITH_CONTROL : TEXT;
  }

  /** The same as `kindOf` of its text. */
  kindOfShort({ value, decimals, hasComma, endsInZero }: ShortNumber): number {
    if (decimals === 0) return INTEGER;
    const float = decimals === 1 ? ONE_DECIMAL : endsInZero ? ENDS_IN_ZERO : FLOAT;
    if (this.#decimal === "." && !hasComma) return float;
    const mayBeGrouped = decimals === 3 && Math.abs(value) >= 1 && Math.abs(value) < 1000;
    if (this.#decimal === ".") return TEXT | (mayBeGrouped ? STYLED : STRAY_COMMA);
    if (hasComma) return DECIMAL_COMMA;
    if (this.#decimal === ",") return mayBeGrouped ? INTEGER : TEXT;
    return mayBeGrouped ? MAYBE_GROUPED : float;
  }

  /** Each column's type, by the cells seen so far. A column with no values is an integer one. */
  types(): Map<string, InferredType> {
    const hasCommas = this.#hasDecimalCommas();
    return new Map(
      Array.from(
        this.#columns,
        ([name, { kinds }]) => [name, holdsCodes(kinds, name) ? "text" : typeOf(kinds, hasCommas)],
      ),
    );
  }

  decimalCommaColumns(): string[] {
    return this.#namesWhere((kinds) =>
      isDecimalComma(kinds) || this.#decimal === "," && kinds === INTEGER
    );
  }

  /** Say where a reader of the file might have expected another type. */
  report(except: (column: string) => boolean = () => false, given?: DecimalMark): void {
    const tell = (test: ColumnTest, words: (names: string) => string): void => {
      const names = this.#namesWhere(test).filter((name) => !except(name));
      if (names.length > 0) this.#note?.(words(names.map((name) => `"${name}"`).join(", ")));
    };
    tell(
      (kinds) => this.#decimal === "either" && isDecimalComma(kinds),
      (names) => `read the commas in ${names} as decimal points; --decimal . keeps them as text`,
    );
    tell(
      (kinds) => (kinds & GROUPED) !== 0,
      (names) => `kept ${names} as text; --decimal , reads 1.234,5 as a number`,
    );
    tell(
      (kinds) => (kinds & STYLED) !== 0,
      (names) =>
        `kept ${names} as text; --type COLUMN float --decimal . reads 1,234.5 and (12) as numbers`,
    );
    const hasDots = this.#namesWhere((kinds) => (kinds & DECIMALS) !== 0).length > 0;
    tell(
      (kinds) => (kinds & STRAY_COMMA) !== 0 && !given && !hasDots,
      (names) => `kept ${names} as text; --decimal , reads 1,5 as a number`,
    );
    const hasCommas = this.#hasDecimalCommas();
    tell(
      (kinds) => isLikelyGrouped(kinds, hasCommas),
      (names) => `kept ${names} as text, as the dots may separate thousands; --decimal settles it`,
    );
    tell(
      (kinds) => kinds === MAYBE_GROUPED && !hasCommas,
      (names) =>
        `read the dots in ${names} as decimal points, though they may separate thousands; --decimal settles it`,
    );
    tell(
      holdsCodes,
      (names) => `kept ${names} as text, as the values look like codes; --type overrides this`,
    );
    tell(
      (kinds, name) => mayHoldCodes(kinds) && !holdsCodes(kinds, name),
      (names) =>
        `read ${names} as numbers, so 1.10 is 1.1 and 1e3 is 1000; --type COLUMN text keeps codes`,
    );
    tell(
      (kinds) => (kinds & (WITH_CONTROL | TEXT)) === WITH_CONTROL,
      (names) => `kept ${names} as text, as a number there has a control character`,
    );
    tell(
      (kinds) => (kinds & (TOO_LONG | TEXT | LIKE_CODE)) === TOO_LONG,
      (names) => `kept ${names} as text, as a number would lose some of the digits`,
    );
  }

  #hasDecimalCommas(): boolean {
    return this.#namesWhere((kinds) => (kinds & DECIMAL_COMMA) !== 0).length > 0;
  }

  /** As in SQLite, names that differ only in letter case are one column. */
  #columnFor(key: string): TextColumn {
    const name = this.#columns.has(key) ? key : findName(key, [...this.#columns.keys()]) ?? key;
    if (!this.#columns.has(name)) this.#columns.set(name, { kinds: 0 });
    return this.#columns.get(name)!;
  }

  #namesWhere(test: ColumnTest): string[] {
    return [...this.#columns].filter(([name, { kinds }]) => test(kinds, name)).map(([name]) =>
      name
    );
  }
}

function kindOfFloat(cell: string): number {
  if (/^ *\d+e\d+ *$/i.test(cell)) return looksLikeCode(cell) ? LIKE_CODE : BARE_EXPONENT;
  return /\.\d *$/.test(cell) ? ONE_DECIMAL : /\.\d+0 *$/.test(cell) ? ENDS_IN_ZERO : FLOAT;
}

function holdsCodes(kinds: number, name: string): boolean {
  if (kinds & (TEXT | WITH_CONTROL)) return false;
  if (kinds & LIKE_CODE && !(kinds & DECIMALS)) return true;
  return (kinds & (ENDS_IN_ZERO | BARE_EXPONENT)) !== 0 && NAMES_CODES.test(name);
}

/** A program writes either a fixed number of decimals, or no needless zero. */
function mayHoldCodes(kinds: number): boolean {
  if (kinds & ~(FLOATS | INTEGER)) return false;
  return Boolean(kinds & ONE_DECIMAL && kinds & ENDS_IN_ZERO) ||
    Boolean(kinds & BARE_EXPONENT) && !(kinds & DECIMALS) || Boolean(kinds & LIKE_CODE);
}

function isDecimalComma(kinds: number): boolean {
  return (kinds & ~INTEGER) === DECIMAL_COMMA;
}

/** `7` beside `1.250` is not how a program writes three decimals. */
function isLikelyGrouped(kinds: number, fileHasDecimalCommas: boolean): boolean {
  return kinds === (MAYBE_GROUPED | INTEGER) || kinds === MAYBE_GROUPED && fileHasDecimalCommas;
}

function typeOf(kinds: number, fileHasDecimalCommas: boolean): InferredType {
  if (kinds === 0) return "integer";
  if (isDecimalComma(kinds)) return "float";
  if (isLikelyGrouped(kinds, fileHasDecimalCommas)) return "text";
  return typeFor(kinds & FLOATS ? kinds & ~FLOATS | FLOAT : kinds);
}
