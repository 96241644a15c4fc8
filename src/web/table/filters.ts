// Filters as URL parameters: `column=value` and `column__operator=value`, as in Datasette.
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import { noSuch, PageError } from "../page-error.ts";
import { numberIn } from "./keys.ts";
import type { Source } from "./source.ts";

export interface Filter {
  column: string;
  operator: string;
  value: string;
}

/** Turns text into a named parameter of the query. */
export type Bind = (text: string) => string;

interface Operand {
  column: string;
  value: string;
  bind: Bind;
  /** The SQL for each thing that the text may mean, the likeliest first. */
  readings(text: string): string[];
}

interface Operator {
  label: string;
  takesNoValue?: boolean;
  sql(operand: Operand): string;
}

export function likeSql(column: string, pattern: string, bind: Bind): string {
  return `${column} like ${bind(pattern)}${pattern.includes("\\") ? " escape '\\'" : ""}`;
}

export function escapeLike(text: string): string {
  return text.replace(/[%_\\]/g, "\\$&");
}

function among(label: string, split: (value: string) => string[]): Operator {
  return {
    label,
    sql({ column, value, readings }) {
      const items = split(value).flatMap(readings);
      return items.length === 1 ? `${column} = ${items[0]}` : `${column} in (${items.join(", ")})`;
    },
  };
}

function compare(label: string, symbol: string): Operator {
  return {
    label,
    sql: ({ column, value, readings }) => `${column} ${symbol} ${readings(value)[0]}`,
  };
}

function like(label: string, before: string, after: string): Operator {
  return {
    label,
    sql: ({ column, value, bind }) => likeSql(column, before + escapeLike(value) + after, bind),
  };
}

function template(label: string, write: (column: string, parameter: string) => string): Operator {
  return { label, sql: ({ column, value, bind }) => write(column, bind(value)) };
}

function test(label: string, write: (column: string) => string): Operator {
  return { label, takesNoValue: true, sql: ({ column }) => write(column) };
}

function negated(label: string, operator: Operator): Operator {
  return { ...operator, label, sql: (operand) => `not (${operator.sql(operand)})` };
}

/** The items of a cell that holds a JSON array, as a table. Other cells have none. */
export function arrayItemsSql(column: string): string {
  return `json_each(case when json_valid(${column}) then ${column} end)`;
}

const exact = among("=", (value) => [value]);
const contains = like("contains", "%", "%");
const pattern = template("like", (column, value) => `${column} like ${value}`);
const inList = among("is one of", listItems);
const blank = test("is blank", (column) => `(${column} is null or ${column} = '')`);
const arrayContains = template(
  "array contains",
  // The inner select keeps a column called "value" or "key" from meaning json_each's own.
  (column, value) =>
    `${value} in (select cast(item.value as text) from (select ${column} as cell), ` +
    `${arrayItemsSql("cell")} as item where item.value is not null)`,
);

export const OPERATORS: ReadonlyMap<string, Operator> = new Map(Object.entries({
  exact,
  not: negated("≠", exact),
  contains,
  notcontains: negated("does not contain", contains),
  startswith: like("starts with", "", "%"),
  endswith: like("ends with", "%", ""),
  gt: compare(">", ">"),
  gte: compare("≥", ">="),
  lt: compare("<", "<"),
  lte: compare("≤", "<="),
  like: pattern,
  notlike: negated("not like", pattern),
  glob: template("glob", (column, value) => `${column} glob ${value}`),
  in: inList,
  notin: negated("is none of", inList),
  arraycontains: arrayContains,
  arraynotcontains: negated("array does not contain", arrayContains),
  date: template("is on the date", (column, value) => `date(${column}) = ${value}`),
  isnull: test("is null", (column) => `${column} is null`),
  notnull: test("is not null", (column) => `${column} is not null`),
  isblank: blank,
  notblank: negated("is not blank", blank),
}));

function listItems(value: string): string[] {
  if (!value.startsWith("[")) return value.split(",").map((item) => item.trim());
  try {
    return (JSON.parse(value) as unknown[]).map(String);
  } catch {
    throw new PageError(400, "A list is a JSON array, or values separated by commas.");
  }
}

export function filterSql({ column, operator, value }: Filter, source: Source, bind: Bind): string {
  const affinity = source.affinities.get(column) ?? "any";
  // A column without a type does not convert the text of a URL to compare it with its numbers.
  const readings = (text: string): string[] => {
    const number = affinity === "any" || affinity === "blob" ? numberIn(text) : undefined;
    return [...number === undefined ? [] : [quoteValue(number)], bind(text)];
  };
  return OPERATORS.get(operator)!.sql({ column: quoteName(column), value, bind, readings });
}

/** Undefined for the parameters that are no filters, which start with `_`. */
export function parseFilter(name: string, value: string, source: Source): Filter | undefined {
  const [, column = name, operator = "exact"] = /^(.*)__([a-z]+)$/s.exec(name) ?? [];
  const isOption = name.startsWith("_") && column === name;
  if (isOption) return undefined;
  if (OPERATORS.has(operator) && source.columns.includes(column)) {
    return { column, operator, value };
  }
  if (source.columns.includes(name)) return { column: name, operator: "exact", value };
  if (source.columns.includes(column)) throw noSuch("operator", operator, OPERATORS.keys(), 400);
  throw noSuch("column", column, source.columns, 400);
}

export function parameterName({ column, operator }: Omit<Filter, "value">): string {
  return operator === "exact" && !/^_|__/.test(column) ? column : `${column}__${operator}`;
}

export function describeFilter({ column, operator, value }: Filter): string {
  const { label, takesNoValue } = OPERATORS.get(operator)!;
  return takesNoValue ? `${column} ${label}` : `${column} ${label} ${value || '""'}`;
}

/** The parameters with the filter form's fields turned into filters, if there are such fields. */
export function applyFilterForm(query: URLSearchParams): URLSearchParams | undefined {
  const fields = [...query].filter(([name]) => name.startsWith("_filter_column"));
  if (fields.length === 0) return undefined;
  const result = new URLSearchParams(
    [...query].filter(([name, value]) =>
      !name.startsWith("_filter_") && !(name === "_search" && value === "")
    ),
  );
  for (const [name, column] of fields.filter(([, column]) => column !== "")) {
    const operator = query.get(name.replace("column", "op")) ?? "exact";
    const value = query.get(name.replace("column", "value")) ?? "";
    const shown = OPERATORS.get(operator)?.takesNoValue ? "1" : value;
    result.append(parameterName({ column, operator }), shown);
  }
  return result;
}
