// The ready-made conversions that users' code knows as `r`.
import { InputError, type Note, UsageError } from "../base/errors.ts";
import { jsonString, jsonText } from "../base/json-text.ts";
import { float, integer, type Value } from "../base/value.ts";
import { didYouMean, excerpt } from "../base/wording.ts";
import { type DateParts, isoDate, isoDateTime } from "../formats/date-parts.ts";
import { type DateOrder, OrderEvidence, readDate, type Readings } from "../formats/dates.ts";

const IGNORE = "ignore";
const SET_NULL = "null";
export const ORDER_ADVICE = "Say which comes first: r.parsedate(value, dayfirst=True), or False.";

export interface DateRecipeOptions {
  /** `03/04/2005` is in April. Default: what the column shows, else the month comes first. */
  dayfirst?: boolean;
  /** `03/04/05` is in 2003. */
  yearfirst?: boolean;
  /** For a value that is no date: `r.IGNORE` keeps it, and `r.SET_NULL` makes it null. */
  errors?: typeof IGNORE | typeof SET_NULL;
}

export interface SplitOptions {
  /** Default: a comma. */
  delimiter?: string;
  type?: "str" | "int" | "float" | NumberConstructor | StringConstructor;
}

/** Null passes through each recipe unchanged, and so does empty text where a date is expected. */
export interface Recipes {
  /** `2020-01-02` */
  parsedate<T>(value: T, options?: DateRecipeOptions): T | string | null;
  /** `2020-01-02T03:04:05` */
  parsedatetime<T>(value: T, options?: DateRecipeOptions): T | string | null;
  /** `a,b` as the JSON text `["a", "b"]`. */
  jsonsplit<T>(value: T, options?: SplitOptions): T | string;
  IGNORE: typeof IGNORE;
  SKIP: typeof IGNORE;
  SET_NULL: typeof SET_NULL;
}

export interface RecipeSettings {
  /** The order of the column's dates, where the code does not say. */
  order?: DateOrder;
  /** Collects what the dates show of their order. */
  evidence?: OrderEvidence;
  note?: Note;
}

/** Dates were read with the month first, and then one showed that the column has the day first. */
export class DayFirstError extends InputError {}

/** Recipes for one column. They remember what its dates have shown of their order. */
export function createRecipes(settings: RecipeSettings = {}): Recipes {
  const choose = orderChooser(settings);
  const dateRecipe = (write: (parts: DateParts) => string) => <T>(value: T, ...rest: unknown[]) => {
    if (value === null || value === undefined || value === "") return value;
    const { dayfirst, yearfirst, errors } = dateOptions(rest);
    const text = String(value);
    const readings = readDate(text, yearfirst);
    const order = dayfirst === undefined ? choose(text, readings) : ORDERS[Number(!!dayfirst)];
    if (readings[order]) return write(readings[order]);
    if (errors !== undefined) return errors === IGNORE ? value : null;
    const wanted = readings.dayFirst || readings.monthFirst
      ? `its ${dayfirst ? "day" : "month"} first`
      : "a year, month and day";
    throw new InputError(
      `"${excerpt(text)}" is not a date with ${wanted}. ` +
        "To keep such values pass errors=r.IGNORE, or to clear them errors=r.SET_NULL.",
    );
  };
  return {
    parsedate: dateRecipe(isoDate),
    parsedatetime: dateRecipe(isoDateTime),
    jsonsplit,
    IGNORE,
    SKIP: IGNORE,
    SET_NULL,
  };
}

const ORDERS = ["monthFirst", "dayFirst"] as const;

function orderChooser(
  { order: given, evidence = new OrderEvidence(), note }: RecipeSettings,
): (text: string, readings: Readings) => DateOrder {
  let guessed: string | undefined;
  let hasDoubted = false;
  return (text, readings) => {
    if (readings.monthFirst === readings.dayFirst) return "monthFirst";
    evidence.add(text, readings);
    const order = evidence.order(ORDER_ADVICE) ?? given;
    if (order === "dayFirst" && guessed !== undefined) {
      throw new DayFirstError(
        `"${excerpt(guessed)}" was read with its month first, but "${excerpt(text)}" has its ` +
          `day first. ${ORDER_ADVICE}`,
      );
    }
    if (order === undefined && guessed === undefined) {
      guessed = text;
      note?.(`Reading dates such as "${excerpt(text)}" with the month first. ${ORDER_ADVICE}`);
    }
    const doubt = hasDoubted || guessed !== undefined ? undefined : evidence.doubt(ORDER_ADVICE);
    if (doubt) note?.(doubt);
    hasDoubted ||= doubt !== undefined;
    return order ?? "monthFirst";
  };
}

function dateOptions(given: unknown[]): DateRecipeOptions {
  const options = namedOptions<DateRecipeOptions>(given, ["dayfirst", "yearfirst", "errors"]);
  if (!("errors" in options) || options.errors === IGNORE || options.errors === SET_NULL) {
    return options;
  }
  throw new UsageError("The option errors must be r.IGNORE or r.SET_NULL.");
}

/** Options come in objects, or else by position, as Python allows. */
function namedOptions<T>(given: unknown[], names: readonly (keyof T & string)[]): Partial<T> {
  const options: Record<string, unknown> = {};
  for (let i = 0; i < given.length; i++) {
    const item = given[i] as Record<string, unknown> | null | undefined;
    if (item === undefined || item === null) continue;
    if (typeof item !== "object") options[optionName(names[i] ?? `${item}`, names)] = item;
    else {for (const key in item) {
        if (item[key] !== null) options[optionName(key, names)] = item[key];
      }}
  }
  return options as Partial<T>;
}

function optionName(key: string, names: readonly string[]): string {
  const name = names.includes(key) ? key : key.toLowerCase();
  if (names.includes(name)) return name;
  throw new UsageError(`The recipe has no option "${key}".${didYouMean(name, names)}`);
}

function jsonsplit<T>(value: T, ...rest: unknown[]): T | string {
  if (value === null || value === undefined) return value;
  const { delimiter = ",", type = "str" } = namedOptions<SplitOptions>(rest, ["delimiter", "type"]);
  const text = String(value);
  let json = "";
  if (delimiter === "") throw new UsageError("The option delimiter is empty.");
  for (let start = 0, end = 0; end !== -1; start = end + delimiter.length) {
    end = text.indexOf(delimiter, start);
    const item = text.slice(start, end === -1 ? text.length : end).trim();
    const itemJson = type === "str" || type === String
      ? jsonString(item, true)
      : jsonText(numberItem(item, type));
    json += start === 0 ? itemJson : `, ${itemJson}`;
  }
  return `[${json}]`;
}

function numberItem(text: string, type: SplitOptions["type"]): Value {
  if (type !== "int" && type !== "float" && type !== Number) {
    throw new UsageError('The option type must be "str", "int" or "float".');
  }
  if (type !== "float" && /^[+-]?\d+$/.test(text)) return integer(BigInt(text));
  if (type !== "int" && /\d/.test(text) && Number.isFinite(Number(text))) {
    return float(Number(text));
  }
  throw new InputError(`"${excerpt(text)}" is not ${type === "int" ? "an integer" : "a number"}.`);
}
