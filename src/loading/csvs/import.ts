// Many CSV files into one database, as csvs-to-sqlite lays it out.
import { InputError, StrataError } from "../../base/errors.ts";
import { failureIn } from "../../formats/read/failure.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import { addColumn } from "../../tables/create/add-column.ts";
import { affinityOf } from "../../tables/column-types.ts";
import { createIndex } from "../../tables/create/create-index.ts";
import { createTable, settingFor } from "../../tables/create/create-table.ts";
import { dropTable } from "../../tables/create/drop.ts";
import { detectFts, ftsIndexesOf } from "../../tables/fts/detect.ts";
import { disableFts, enableFts, rebuildFts } from "../../tables/fts/fts.ts";
import {
  columnsOf,
  findName,
  findTable,
  foreignKeysOf,
  indexesOf,
  requireColumns,
} from "../../tables/introspect.ts";
import { storedSpellings } from "../../tables/insert/spellings.ts";
import { lookupKey } from "../../tables/create/lookup-key.ts";
import { refuseFailedDownload } from "../failed-download.ts";
import { type CsvFile, findCsvFiles } from "./files.ts";
import { fillLookup, type Lookups } from "./lookups.ts";
import { type CsvsOptions, withTrimmedNames } from "./options.ts";
import { hasColumns, headerOf, planTables, type TablePlan } from "./plan.ts";
import { readOptionsFor } from "./rows.ts";
import { type Survey, surveyFile } from "./survey.ts";
import { writeFile } from "./write.ts";

/** Import files, folders, patterns and URLs in one transaction. Returns the number of files. */
export async function importCsvs(
  connection: Connection,
  paths: readonly string[],
  options: CsvsOptions = {},
): Promise<number> {
  options = withTrimmedNames(options);
  using cleanup = new DisposableStack();
  const files = await findCsvFiles(paths, cleanup);
  const startReading = progressMeter(files, options);
  const surveys: Survey[] = [];
  for (const file of files) surveys.push(await surveyFile(file, options, startReading(file)));
  for (const survey of surveys) await checkArrival(connection, survey, options);
  const plans = planTables(surveys, options);

  using transaction = connection.begin();
  const lookups = fillLookups(connection, plans, options);
  for (const plan of plans) {
    const isNew = options.replaceTables || findTable(connection, plan.name) === undefined;
    for (const extract of plan.extracts) {
      plan.types.set(
        findName(extract.column, [...plan.types.keys()])!,
        lookups.get(extract)!.key.type,
      );
    }
    if (isNew) makeTable(connection, plan, options);
    else extendTable(connection, plan);
    const target = { connection, plan, isNew, lookups, options };
    for (const survey of plan.surveys) {
      await writeFile(target, survey, startReading(survey.file));
    }
    addIndexes(connection, plan, options);
  }
  transaction.commit();
  return files.length;
}

/** The table may also be one that this run makes, from the other files. */
async function checkArrival(
  connection: Connection,
  { file, opening }: Survey,
  options: CsvsOptions,
): Promise<void> {
  await refuseFailedDownload(connection, options.table || file.name, {
    name: file.path,
    opening,
    reading: readOptionsFor(file, options),
    replaces: options.replaceTables,
  });
  const failure = options.format === undefined && failureIn(opening);
  if (failure) {
    throw new InputError(`${file.path}: ${failure}\nIf it is a table after all, use --format csv.`);
  }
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
      const added = settingFor(extract.column, [...survey.added]);
      if (added !== undefined) return [`${added}`];
      return [...survey.columns.find((column) => column.extract === extract)?.labels ?? []];
    });
    lookups.set(extract, fillLookup(connection, extract, labels, options.searchLookups ?? true));
  }
  return lookups;
}

function makeTable(connection: Connection, plan: TablePlan, options: CsvsOptions): void {
  const { name, types, extracts } = plan;
  if (findTable(connection, name) !== undefined) {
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
    foreignKeys: extracts.map((
      { column, lookupTable },
    ) => [column, lookupTable, lookupKey(connection, lookupTable).name]),
  });
}

/** Add the columns that an existing table lacks, and refuse to mix ids with labels in one. */
function extendTable(connection: Connection, { name, types, extracts, surveys }: TablePlan): void {
  const stored = columnsOf(connection, name);
  const aliases = storedSpellings(headerOf(...surveys), stored.map(({ name }) => name));
  const keys = foreignKeysOf(connection, name);
  for (const [column, type] of types) {
    const wanted = extracts.findLast((extract) => findName(extract.column, [column]))?.lookupTable;
    const existing = stored.find(({ name }) =>
      findName(name, [aliases.get(column) ?? column]) !== undefined
    );
    if (existing === undefined) {
      const fkCol = wanted && lookupKey(connection, wanted).name;
      addColumn(connection, name, column, { type, fk: wanted, fkCol });
      continue;
    }
    const actual = keys.find(({ columns }) => findName(existing.name, columns))?.otherTable;
    const holdsIds = actual !== undefined && affinityOf(existing.type) === "integer";
    if (wanted ? findName(wanted, actual ? [actual] : []) : !holdsIds || type !== "text") continue;
    throw new StrataError(
      `The column "${column}" of the existing table "${name}" refers to ` +
        `${actual ? `"${actual}"` : "no lookup table"}. ` +
        "Use the same -c options as before, or --replace-tables.",
    );
  }
}

function addIndexes(connection: Connection, plan: TablePlan, options: CsvsOptions): void {
  const { name: table, extracts } = plan;
  const { indexes = [], fts = [], indexExtracts = true } = options;
  const ofExtracts = indexExtracts ? extracts.map(({ column }) => [column]) : [];
  for (const columns of [...ofExtracts, ...indexes].filter((names) => hasColumns(plan, names))) {
    // The quotes are part of the name, as in the databases that csvs-to-sqlite has made.
    const name = `"${[table, ...columns].join("_")}"`;
    const stored = requireColumns(connection, table, columns);
    const exists = indexesOf(connection, table).some((index) =>
      !index.partial && foldName(index.columns.join("\0")) === foldName(stored.join("\0"))
    );
    if (!exists) createIndex(connection, table, columns, { name, findUniqueName: true });
  }
  if (ftsIndexesOf(connection, table).length > 0) rebuildFts(connection, table);
  if (fts.length === 0) return;
  const labels = extracts.filter(({ column }) => findName(column, fts))
    .map((extract) => ({ ...extract, idColumn: lookupKey(connection, extract.lookupTable).name }));
  enableFts(connection, table, fts, { replace: true, labels });
}
