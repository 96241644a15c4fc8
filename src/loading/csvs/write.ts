// The second reading of a file, which writes its rows.
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { affinityOf } from "../../tables/column-types.ts";
import { numberReader, withNumberStyles } from "../csv-cells.ts";
import { columnsOf, findName } from "../../tables/introspect.ts";
import { loadFile } from "../load-file.ts";
import { RowWriter } from "../../tables/insert/row-writer.ts";
import type { Lookups } from "./lookups.ts";
import type { CsvsOptions } from "./options.ts";
import { headerOf, type TablePlan } from "./plan.ts";
import { readOptionsFor, ShapedRows } from "./rows.ts";
import type { ColumnSurvey, Survey } from "./survey.ts";

/** A table that exists, and has every column of the plan. */
export interface Target {
  connection: Connection;
  plan: TablePlan;
  /** Its types are the plan's, so every cell is known to fit. */
  isNew: boolean;
  lookups: Lookups;
  options: CsvsOptions;
}

export async function writeFile(
  { connection, plan, isNew, lookups, options }: Target,
  survey: Survey,
  progress: (share: number) => void,
): Promise<void> {
  const { added } = survey;
  const columns = survey.columns.filter(({ name }) => !findName(name, [...added.keys()]));
  const keys = [...columns.map(({ name }) => name), ...added.keys()];
  const constants = Array.from(added, ([name, value]) => {
    const extract = plan.extracts.findLast(({ column }) => findName(column, [name]));
    return extract ? lookups.get(extract)!.keyOf(`${value}`) : value;
  });
  const numeric = columnsOf(connection, plan.name)
    .filter(({ type }) => affinityOf(type) !== "text").map(({ name }) => name);
  const booleans = plan.booleans.filter((name) => findName(name, numeric));
  const converters = columns.map((column) => converterFor(column, booleans, lookups));

  const { file } = survey;
  const isPlain = survey.isRegular && !options.shape && !options.types?.length &&
    added.size === 0 &&
    hasAllKeys(survey, options) && converters.every((convert) => convert === undefined);
  if (isPlain && isNew && file.isOnDisk) {
    // Nothing has to be done to the cells, so they can go to SQLite without becoming strings.
    await loadFile(connection, plan.name, file.path, {
      ...readOptionsFor(file, options),
      emptyNull: true,
      progress: (done, total = Infinity) => progress(done / total),
    });
    return;
  }

  using rows = await ShapedRows.open(file, options);
  // The survey has spoken for the columns that it found to be numeric.
  const quiet = columns.filter(({ content }) => content !== "text").map(({ name }) => name);
  const readText = withNumberStyles(
    numberReader(rows.csv.decimal, options.note, quiet),
    options.types?.map(([name]) => name) ?? [],
    options.decimal,
  );
  const origin = { name: file.path, readText, header: headerOf(survey) };
  const note = (message: string): void =>
    options.note?.(message.includes(file.path) ? message : `${file.path}: ${message}`);
  using writer = new RowWriter(connection, plan.name, { pk: options.pk, note }, origin);
  rows.each((row) => {
    const values: SqlValue[] = [];
    for (let i = 0; i < columns.length; i++) {
      const { cell } = columns[i];
      const text = cell < row.count && row.text(cell) || null;
      const convert = converters[i];
      values.push(text !== null && convert ? convert(text) : text);
    }
    for (const constant of constants) values.push(constant);
    writer.write({ keys, values }, rows.csv.line);
  }, progress);
  writer.finish();
}

/** The writer has something to say about rows that have no key. */
function hasAllKeys({ columns }: Survey, { pk = [] }: CsvsOptions): boolean {
  return pk.every((key) => columns.some(({ name, isFull }) => isFull && findName(name, [key])));
}

function converterFor(
  { name, extract, toIso }: ColumnSurvey,
  booleans: string[],
  lookups: Lookups,
): ((text: string) => SqlValue) | undefined {
  const lookup = extract && lookups.get(extract);
  if (lookup) return (text) => lookup.keyOf(toIso ? toIso(text) : text);
  return findName(name, booleans) ? (text) => text.length === "true".length ? 1 : 0 : toIso;
}
