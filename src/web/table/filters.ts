// Filters as SQL.
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import { type Filter, listItems, type OperatorName } from "../views/filters.ts";
import { numberIn } from "./keys.ts";
import type { Source } from "./source.ts";

/** Turns text into a named parameter of the query. */
export type Bind = (text: string) => string;

interface Operand {
  column: string;
  value: string;
  bind: Bind;
  /** The SQL for each thing that the text may mean, the likeliest first. */
  readings(text: string): string[];
}

type Operator = (operand: Operand) => string;

export function likeSql(column: string, pattern: string, bind: Bind): string {
  return `${column} like ${bind(pattern)}${pattern.includes("\\") ? " escape '\\'" : ""}`;
}

export function escapeLike(text: string): string {
  return text.replace(/[%_\\]/g, "\\$&");
}

function among(split: (value: string) => string[]): Operator {
  return ({ column, value, readings }) => {
    const items = split(value).flatMap(readings);
    return items.length === 1 ? `${column} = ${items[0]}` : `${column} in (${items.join(", ")})`;
  };
}

function compare(symbol: string): Operator {
  return ({ column, value, readings }) => `${column} ${symbol} ${readings(value)[0]}`;
}

function like(before: string, after: string): Operator {
  return ({ column, value, bind }) => likeSql(column, before + escapeLike(value) + after, bind);
}

function template(write: (column: string, parameter: string) => string): Operator {
  return ({ column, value, bind }) => write(column, bind(value));
}

function test(write: (column: string) => string): Operator {
  return ({ column }) => write(column);
}

function negated(operator: Operator): Operator {
  return (operand) => `not (${operator(operand)})`;
}

/** The items of a cell that holds a JSON array, as a table. Other cells have none. */
export function arrayItemsSql(column: string): string {
  return `json_each(case when json_valid(${column}) then ${column} end)`;
}

const exact = among((value) => [value]);
const contains = like("%", "%");
const pattern = template((column, value) => `${column} like ${value}`);
const inList = among(listItems);
const blank = test((column) => `(${column} is null or ${column} = '')`);
const arrayContains = template(
  // The inner select keeps a column called "value" or "key" from meaning json_each's own.
  (column, value) =>
    `${value} in (select cast(item.value as text) from (select ${column} as cell), ` +
    `${arrayItemsSql("cell")} as item where item.value is not null)`,
);

const OPERATORS: Record<OperatorName, Operator> = {
  exact,
  not: negated(exact),
  contains,
  notcontains: negated(contains),
  startswith: like("", "%"),
  endswith: like("%", ""),
  gt: compare(">"),
  gte: compare(">="),
  lt: compare("<"),
  lte: compare("<="),
  like: pattern,
  notlike: negated(pattern),
  glob: template((column, value) => `${column} glob ${value}`),
  in: inList,
  notin: negated(inList),
  arraycontains: arrayContains,
  arraynotcontains: negated(arrayContains),
  date: template((column, value) => `date(${column}) = ${value}`),
  isnull: test((column) => `${column} is null`),
  notnull: test((column) => `${column} is not null`),
  isblank: blank,
  notblank: negated(blank),
};

export function filterSql({ column, operator, value }: Filter, source: Source, bind: Bind): string {
  const affinity = source.affinities.get(column) ?? "any";
  // A column without a type does not convert the text of a URL to compare it with its numbers.
  const readings = (text: string): string[] => {
    const number = affinity === "any" || affinity === "blob" ? numberIn(text) : undefined;
    return [...number === undefined ? [] : [quoteValue(number)], bind(text)];
  };
  return OPERATORS[operator]({ column: quoteName(column), value, bind, readings });
}
