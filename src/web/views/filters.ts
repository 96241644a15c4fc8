// Filters as URL parameters: `column=value` and `column__operator=value`, as in Datasette.
import type { Address } from "./address.ts";
import { noSuch, PageError } from "./page-error.ts";
import { withQuery } from "./urls.ts";

export const OPERATOR_LABELS = {
  exact: "=",
  not: "≠",
  contains: "contains",
  notcontains: "does not contain",
  startswith: "starts with",
  endswith: "ends with",
  gt: ">",
  gte: "≥",
  lt: "<",
  lte: "≤",
  like: "like",
  notlike: "not like",
  glob: "glob",
  in: "is one of",
  notin: "is none of",
  arraycontains: "array contains",
  arraynotcontains: "array does not contain",
  date: "is on the date",
  isnull: "is null",
  notnull: "is not null",
  isblank: "is blank",
  notblank: "is not blank",
};

export type OperatorName = keyof typeof OPERATOR_LABELS;

export interface Filter {
  column: string;
  operator: OperatorName;
  value: string;
}

export interface Sort {
  column: string;
  descending: boolean;
}

function isOperator(name: string): name is OperatorName {
  return Object.hasOwn(OPERATOR_LABELS, name);
}

function takesNoValue(operator: string): boolean {
  return /^(is|not)(null|blank)$/.test(operator);
}

/** The values of `in` and `notin`. */
export function listItems(value: string): string[] {
  if (!value.startsWith("[")) return value.split(",").map((item) => item.trim());
  try {
    // A number is taken as it was typed, since JavaScript would round a 64-bit one.
    const asTyped = (_: string, item: unknown, context?: { source?: string }): unknown =>
      typeof item === "number" ? context?.source ?? item : typeof item === "boolean" ? +item : item;
    return (JSON.parse(value, asTyped) as unknown[]).filter((item) => item !== null).map(String);
  } catch {
    throw new PageError(400, "A list is a JSON array, or values separated by commas.");
  }
}

/** Undefined for the parameters that are no filters, which start with `_`. */
export function parseFilter(name: string, value: string, columns: string[]): Filter | undefined {
  const [, column = name, operator = "exact"] = /^(.*)__([a-z]+)$/s.exec(name) ?? [];
  const isOption = name.startsWith("_") && column === name;
  if (isOption) return undefined;
  if (isOperator(operator) && columns.includes(column)) {
    return { column, operator, value };
  }
  if (columns.includes(name)) return { column: name, operator: "exact", value };
  if (columns.includes(column)) {
    throw noSuch("operator", operator, Object.keys(OPERATOR_LABELS), 400);
  }
  throw noSuch("column", column, columns, 400);
}

export function parameterName({ column, operator }: { column: string; operator: string }): string {
  return operator === "exact" && !/^_|__/.test(column) ? column : `${column}__${operator}`;
}

export function describeFilter({ column, operator, value }: Filter): string {
  const label = OPERATOR_LABELS[operator];
  return takesNoValue(operator) ? `${column} ${label}` : `${column} ${label} ${value || '""'}`;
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
    const shown = takesNoValue(operator) ? "1" : value;
    result.append(parameterName({ column, operator }), shown);
  }
  return result;
}

export function sameFilter(a: Filter, b: Filter): boolean {
  return a.column === b.column && a.operator === b.operator && a.value === b.value;
}

/** This page with a filter added or taken away. */
export function withFilter(address: Address, filter: Filter, on: boolean): string {
  const query = new URLSearchParams(address.query);
  query.delete(`${filter.column}__${filter.operator}`, filter.value);
  return toggled(address, parameterName(filter), filter.value, on, query);
}

/** This page with one value of a repeatable parameter added or taken away. */
export function toggled(
  address: Address,
  name: string,
  value: string,
  on: boolean,
  query: URLSearchParams = address.query,
): string {
  const others = query.getAll(name).filter((other) => other !== value);
  return withQuery(address.path, { _next: null, [name]: on ? [...others, value] : others }, query);
}

/** The values of a parameter that names columns. */
export function columnsIn({ query }: Address, parameter: string, columns: string[]): string[] {
  const names = [...new Set(query.getAll(parameter))].filter(Boolean);
  const unknown = names.find((name) => !columns.includes(name));
  if (unknown !== undefined) throw noSuch("column", unknown, columns, 400);
  return names;
}

export function parseSort(address: Address, columns: string[]): Sort | undefined {
  const [[up], [down]] = ["_sort", "_sort_desc"].map((name) => columnsIn(address, name, columns));
  if (up && down) throw new PageError(400, "Give _sort or _sort_desc, not both.");
  return up || down ? { column: up ?? down, descending: !up } : undefined;
}

/** The columns that `_col` and `_nocol` leave. `_col` cannot take away the `keys`. */
export function shownColumns(address: Address, columns: string[], keys: string[]): string[] {
  const [only, hidden] = ["_col", "_nocol"].map((name) => columnsIn(address, name, columns));
  const missingKeys = keys.filter((key) => columns.includes(key) && !only.includes(key));
  const shown = (only.length > 0 ? [...missingKeys, ...only] : columns)
    .filter((column) => !hidden.includes(column));
  if (shown.length === 0) throw new PageError(400, "Every column is hidden.");
  return shown;
}

/** A search's words and "quoted phrases". */
export function searchTerms(text: string): string[] {
  return (text.match(/(?<=")[^"]+(?=")|[^\s"]+/g) ?? [text]).filter((term) => term.trim());
}
