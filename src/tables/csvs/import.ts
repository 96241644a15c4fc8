// Many CSV files into one database, as csvs-to-sqlite lays it out.
import { StrataError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import { addColumn } from "../add-column.ts";
import { affinityOf } from "../column-types.ts";
import { createIndex } from "../create-index.ts";
import { createTable, settingFor } from "../create-table.ts";
import { numberReader } from "../csv-cells.ts";
import { dropTable } from "../drop.ts";
import { detectFts, ftsIndexesOf } from "../fts-detect.ts";
import { disableFts, enableFts, rebuildFts } from "../fts.ts";
import { columnsOf, findName, findTable, foreignKeysOf, indexesOf } from "../introspect.ts";
import { RowWriter } from "../row-writer.ts";
import { type CsvFile, findCsvFiles } from "./files.ts";
import { fillLookup } from "./lookups.ts";
import type { CsvsOptions, Extract } from "./options.ts";
import { addedColumns, hasColumns, planTables, type TablePlan } from "./plan.ts";
import { ShapedRows } from "./rows.ts";
import { type ColumnSurvey, type Survey, surveyFile } from "./survey.ts";

type Lookups = Map<Extract, Map<string, SqlValue>>;

/** Import files, folders, patterns and URLs in one transaction. Returns the number of files. */
export async function importCsvs(
  connection: Connection,
  paths: readonly string[],
  options: CsvsOptions = {},
): Promise<number> {
  using cleanup = new DisposableStack();
  const files = await findCsvFiles(paths, cleanup);
  const startReading = progressMeter(files, options);
  const surveys: Survey[] = [];
  for (const file of files) surveys.push(await surveyFile(file, options, startReading(file)));
  const plans = planTables(surveys, options);

  using transaction = connection.begin();
  const lookups = fillLookups(connection, plans, options);
  for (const plan of plans) {
    prepareTable(connection, plan, options);
    for (const survey of plan.surveys) {
      await writeRows(connection, plan, survey, lookups, options, startReading(survey.file));
    }
    addIndexes(connection, plan, options);
  }
  transaction.commit();
  return files.length;
}

function progressMeter(
  files: CsvFile[],
  { progress }: CsvsOptions,
): (file: CsvFile) => (share: number) => void {
  const total = 2 * files.reduce((sum, { size }) => sum + size, 0);
  let started = 0;
  return ({ size }) => {
    const before = (started += size) - size;
    progress?.(before, total);
    return (share) => progress?.(before + share * size, total);
  };
}

function fillLookups(connection: Connection, plans: TablePlan[], options: CsvsOptions): Lookups {
  const lookups: Lookups = new Map();
  for (const extract of options.extracts ?? []) {
    const surveys = plans.filter(({ extracts }) => extracts.includes(extract))
      .flatMap(({ surveys }) => surveys);
    if (surveys.length === 0) continue;
    const labels = surveys.flatMap((survey) => {
      const added = settingFor(extract.column, [...addedColumns(survey, options)]);
      if (added !== undefined) return [`${added}`];
      return [...survey.columns.find((column) => column.extract === extract)?.labels ?? []];
    });
    lookups.set(extract, fillLookup(connection, extract, labels, options.searchLookups ?? true));
  }
  return lookups;
}

function prepareTable(connection: Connection, plan: TablePlan, options: CsvsOptions): void {
  const { name, types, extracts } = plan;
  if (findTable(connection, name) !== undefined) {
    if (!options.replaceTables) return extendTable(connection, plan);
    if (!options.fts?.length && detectFts(connection, name)) {
      options.note?.(
        `the full-text index of "${name}" went with the old table; -f makes a new one`,
      );
    }
    disableFts(connection, name);
    dropTable(connection, name);
  }
  createTable(connection, name, types, {
    pk: options.pk,
    foreignKeys: extracts.map(({ column, lookupTable }) => [column, lookupTable, "id"]),
  });
}

/** Add the columns that an existing table lacks, and refuse to mix ids with labels in one. */
function extendTable(connection: Connection, { name, types, extracts }: TablePlan): void {
  const stored = columnsOf(connection, name);
  const keys = foreignKeysOf(connection, name);
  for (const [column, type] of types) {
    const wanted = extracts.findLast((extract) => findName(extract.column, [column]))?.lookupTable;
    const existing = stored.find(({ name }) => findName(name, [column]));
    if (existing === undefined) {
      addColumn(connection, name, column, { type, fk: wanted });
      continue;
    }
    const actual = keys.find(({ columns }) => findName(column, columns))?.otherTable;
    const holdsIds = actual !== undefined && affinityOf(existing.type) === "integer";
    if (wanted ? findName(wanted, actual ? [actual] : []) : !holdsIds || type !== "text") continue;
    throw new StrataError(
      `The column "${column}" of the existing table "${name}" refers to ` +
        `${actual ? `"${actual}"` : "no lookup table"}. ` +
        "Use the same -c options as before, or --replace-tables.",
    );
  }
}

async function writeRows(
  connection: Connection,
  plan: TablePlan,
  survey: Survey,
  lookups: Lookups,
  options: CsvsOptions,
  progress: (share: number) => void,
): Promise<void> {
  const added = addedColumns(survey, options);
  const columns = survey.columns.filter(({ name }) => !findName(name, [...added.keys()]));
  const keys = [...columns.map(({ name }) => name), ...added.keys()];
  const constants = Array.from(added, ([name, value]) => {
    const extract = plan.extracts.findLast(({ column }) => findName(column, [name]));
    return extract ? lookups.get(extract)!.get(`${value}`)! : value;
  });
  const numeric = columnsOf(connection, plan.name)
    .filter(({ type }) => affinityOf(type) !== "text").map(({ name }) => name);
  const booleans = plan.booleans.filter((name) => findName(name, numeric));
  const converters = columns.map((column) => converterFor(column, booleans, lookups));

  using rows = await ShapedRows.open(survey.file, options);
  // The survey has spoken for the columns that it found to be numeric.
  const quiet = columns.filter(({ content }) => content !== "text").map(({ name }) => name);
  const readText = numberReader(rows.csv.delimiter, options.note, quiet);
  using writer = new RowWriter(connection, plan.name, {}, { name: survey.file.path, readText });
  rows.each((cells) => {
    const values: SqlValue[] = [];
    for (let i = 0; i < columns.length; i++) {
      const text = cells[columns[i].cell];
      const convert = converters[i];
      values.push(text !== null && convert ? convert(text) : text);
    }
    for (const constant of constants) values.push(constant);
    writer.write({ keys, values }, rows.csv.line);
  }, progress);
  writer.finish();
}

function converterFor(
  { name, extract, toIso }: ColumnSurvey,
  booleans: string[],
  lookups: Lookups,
): ((text: string) => SqlValue) | undefined {
  const ids = extract && lookups.get(extract);
  if (ids) return (text) => ids.get((toIso ? toIso(text) : text) ?? "") ?? null;
  return findName(name, booleans) ? (text) => text.length === "true".length ? 1 : 0 : toIso;
}

function addIndexes(connection: Connection, plan: TablePlan, options: CsvsOptions): void {
  const { name: table, extracts } = plan;
  const { indexes = [], fts = [], indexExtracts = true } = options;
  const ofExtracts = indexExtracts ? extracts.map(({ column }) => [column]) : [];
  for (const columns of [...ofExtracts, ...indexes].filter((names) => hasColumns(plan, names))) {
    // The quotes are part of the name, as in the databases that csvs-to-sqlite has made.
    const name = `"${[table, ...columns].join("_")}"`;
    const exists = indexesOf(connection, table).some((index) =>
      !index.partial && foldName(index.columns.join("\0")) === foldName(columns.join("\0"))
    );
    if (!exists) createIndex(connection, table, columns, { name, findUniqueName: true });
  }
  if (ftsIndexesOf(connection, table).length > 0) rebuildFts(connection, table);
  if (fts.length === 0) return;
  const labels = extracts.filter(({ column }) => findName(column, fts));
  enableFts(connection, table, fts, { replace: true, labels });
}
