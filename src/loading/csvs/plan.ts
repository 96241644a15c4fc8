// Which tables the files make, and whether the options fit them.
import { UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/wording.ts";
import { foldName } from "../../sqlite/quote.ts";
import type { TypeName } from "../../tables/column-types.ts";
import { findName } from "../../tables/introspect.ts";
import type { Spellings } from "../../tables/insert/spellings.ts";
import { kindOf, typeFor } from "../../tables/insert/value-kinds.ts";
import type { CsvsOptions, Extract } from "./options.ts";
import { commonContent, type Content, type Survey } from "./survey.ts";

export interface TablePlan {
  name: string;
  surveys: Survey[];
  types: Map<string, TypeName>;
  /** The columns that hold only true and false. */
  booleans: string[];
  extracts: Extract[];
}

export function headerOf(...surveys: Survey[]): Spellings {
  return new Map(
    surveys.flatMap(({ columns }) => columns.map(({ name, typedName }) => [name, typedName])),
  );
}

export function planTables(surveys: Survey[], options: CsvsOptions): TablePlan[] {
  const groups = Map.groupBy(surveys, ({ file }) => options.table || file.name);
  const plans = Array.from(groups, ([name, group]) => planTable(name, group, options));
  checkOptions(plans, options);
  return plans;
}

function planTable(name: string, surveys: Survey[], options: CsvsOptions): TablePlan {
  const contents = new Map<string, Content>();
  const spellings = new Map<string, string>();
  const spelled = (column: string): string => {
    if (!spellings.has(foldName(column))) spellings.set(foldName(column), column);
    return spellings.get(foldName(column))!;
  };
  for (const { name, content } of surveys.flatMap(({ columns }) => columns)) {
    contents.set(spelled(name), commonContent(contents.get(spelled(name)) ?? "nothing", content));
  }
  const types = new Map<string, TypeName>();
  for (const [column, content] of contents) {
    types.set(column, content === "text" || content === "float" ? content : "integer");
  }
  for (const { name, type } of options.shape ?? []) if (type) types.set(spelled(name), type);
  for (const [name, type] of options.types ?? []) {
    if (spellings.has(foldName(name))) types.set(spelled(name), type);
  }
  for (const [name, value] of surveys[0].added) {
    types.set(spelled(name), typeFor(kindOf(value)));
  }
  const extracts = (options.extracts ?? []).filter(({ column }) => spellings.has(foldName(column)));
  const booleans = [...contents.keys()].filter((column) => contents.get(column) === "boolean");
  return { name, surveys, types, booleans, extracts };
}

export function hasColumns({ types }: TablePlan, columns: readonly string[]): boolean {
  return columns.every((column) => findName(column, [...types.keys()]) !== undefined);
}

function checkOptions(plans: TablePlan[], options: CsvsOptions): void {
  const { pk = [], fts = [], dates = [], datetimes = [], extracts = [], indexes = [] } = options;
  for (const plan of plans) {
    for (const [option, columns] of [["-pk", pk], ["-f", fts]] as const) {
      const missing = columns.find((column) => !hasColumns(plan, [column]));
      if (missing === undefined) continue;
      throw new UsageError(
        `${option} names "${missing}", which is not a column of "${plan.name}".` +
          didYouMean(missing, plan.types.keys()),
      );
    }
    if (findName(plan.name, extracts.map(({ lookupTable }) => lookupTable)) !== undefined) {
      throw new UsageError(
        `"${plan.name}" would be both a file's table and a lookup table. Use -c COLUMN:TABLE.`,
      );
    }
  }
  const all = plans.flatMap(({ types }) => [...types.keys()]);
  const isUnused = (columns: readonly string[]): boolean =>
    !plans.some((plan) => hasColumns(plan, columns));
  for (const column of [...dates, ...datetimes].filter((column) => isUnused([column]))) {
    throw new UsageError(`No file has the date column "${column}".${didYouMean(column, all)}`);
  }
  for (const [column] of options.types?.filter(([column]) => isUnused([column])) ?? []) {
    throw new UsageError(`No file has the column "${column}".${didYouMean(column, all)}`);
  }
  for (const columns of [...extracts.map(({ column }) => [column]), ...indexes].filter(isUnused)) {
    options.note?.(
      `no table has "${columns}" to extract or index.${didYouMean(`${columns}`, all)}`,
    );
  }
}
