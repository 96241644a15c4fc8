import { StrataError, UsageError } from "../../base/errors.ts";
import { DEFAULT_NAMESPACE } from "../../history/names.ts";
import {
  connectionOf,
  findNamespace,
  type HistoryDatabase,
  namespaceNames,
} from "../../history/namespace.ts";
import { findColumn, findField, noColumn, withoutColumns } from "../../history/travel/fields.ts";
import { type HistoryLayout, loadLayout } from "../../history/travel/layout.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { siteAssets } from "../assets.ts";
import { copyDatabase } from "./database-copy.ts";
import { type Files, type PublishResult, SiteFolder, versionOf } from "./folder.ts";
import { type HistoryPlan, writeHistory } from "./history-files.ts";
import { publicOptions, type PublishOptions } from "./options.ts";
import { parseMeasure } from "./totals.ts";

const DATABASE_FILE = "history.db";

/**
 * Write a database's histories as a static site. The folder must be new or empty, or hold a site
 * that this wrote. If it fails, the folder is as it was.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Database, publishSite, recordSnapshot } from "@strata/strata";
 *
 * using db = new Database(":memory:");
 * await recordSnapshot(db, '[{"id": 1, "acres": 10}]', { ids: ["id"], at: "2024-07-01" });
 * await publishSite(db, "site", { title: "Fires", measures: ["acres"] });
 * assert.match(Deno.readTextFileSync("site/index.html"), /Total acres/);
 * ```
 */
export async function publishSite(
  database: HistoryDatabase,
  folder: string,
  given: PublishOptions = {},
): Promise<PublishResult> {
  const [connection, options] = [connectionOf(database), publicOptions(given)];
  const [basic, withMaps] = [await siteAssets({ maps: false }), await siteAssets({ maps: true })];
  // A new version of strata gets new addresses, so that no browser mixes its scripts with old ones.
  const assets = `static/${versionOf(Object.entries(withMaps).flat().join("\n"))}`;
  const modules = Object.keys(basic).filter((name) =>
    /\/.*\.js$/.test(name) && !/\/(map\/|enhance)/.test(name)
  );
  using site = new SiteFolder(folder);
  const plans = readAtOnce(connection, () => {
    const plans = plansOf(connection, options);
    const folders = foldersOf(plans);
    const facts = plans.map((plan, i) => {
      const top = i === 0 ? "" : "../../";
      const files: Files = { write: (path, content) => site.write(folders[i] + path, content) };
      return writeHistory(files, {
        options: { ...options, source: options.source ?? repositoryOf(plan.layout) },
        top,
        url: options.url && options.url + folders[i],
        assets,
        modules,
        histories: plans.map(({ title }, j) => ({
          label: title,
          href: `${top}${folders[j]}index.html`,
        })),
        database: options.includeDatabase ? DATABASE_FILE : undefined,
      }, plan);
    });
    const hasMap = facts.some(({ place }) => place);
    if (options.tileUrl && !hasMap) {
      options.note?.("--tile-url has no effect, because no item has coordinates.");
    }
    for (const [name, text] of Object.entries(hasMap ? withMaps : basic)) {
      site.write(`${assets}/${name}`, text);
    }
    return plans;
  });
  if (options.includeDatabase) {
    const isWhole = !options.namespaces?.length && !options.exclude?.length;
    const shown = isWhole ? undefined : plans;
    site.adopt(DATABASE_FILE, copyDatabase(connection, (name) => site.scratch(name), shown));
  }
  return site.commit();
}

/** Where a history was cloned from, if that is on the web. It is stored without its secrets. */
function repositoryOf({ settings: { identity: { repo } } }: HistoryLayout): string | undefined {
  return repo?.match(/^https?:\/\/.*?(?=(\.git)?$)/)?.[0];
}

/** In one transaction, so that a running import cannot change the database midway. */
function readAtOnce<T>(connection: Connection, read: () => T): T {
  using transaction = connection.begin();
  const result = read();
  transaction.commit();
  return result;
}

/** A column that an option names need only be in one of the histories. */
function plansOf(connection: Connection, options: PublishOptions): HistoryPlan[] {
  const { exclude = [], measures = [], label } = options;
  const layouts = layoutsOf(connection, options);
  const unknown = exclude.find((name) => !layouts.some((layout) => findColumn(layout, name)));
  if (unknown !== undefined) throw noColumn(layouts[0], unknown);
  const shown = layouts.map((layout) => withoutColumns(layout, exclude));
  const named = [...measures.map((text) => parseMeasure(layouts[0], text).column), label ?? []]
    .flat();
  for (const name of named.filter((name) => !shown.some((layout) => findField(layout, name)))) {
    if (!layouts.some((layout) => findField(layout, name))) throw noColumn(layouts[0], name);
    throw new UsageError(`"${name}" is excluded, so it can be neither a measure nor the label.`);
  }
  const files = layouts.map(({ settings }) => settings.file);
  return shown.map((layout, i) => {
    const { file } = layout.settings;
    const isDistinct = file && files.indexOf(file) === files.lastIndexOf(file);
    if (layout.columns.length === 0 && layouts[i].columns.length > 0) {
      throw new UsageError(`--exclude leaves no column of "${layout.namespace.name}" to publish.`);
    }
    return {
      layout,
      hidesColumns: layout.columns.length < layouts[i].columns.length,
      title: i === 0 && options.title || (isDistinct ? file : layout.namespace.name),
      label: label !== undefined && findField(layout, label) ? label : undefined,
      measures: measures.length === 0 ? undefined : [...new Set(measures)]
        .map((text) => parseMeasure(layout, text)).filter(({ column }) =>
          findField(layout, column)
        ),
    };
  });
}

function layoutsOf(connection: Connection, { namespaces = [] }: PublishOptions): HistoryLayout[] {
  const all = namespaceNames(connection)
    .sort((a, b) => Number(b === DEFAULT_NAMESPACE) - Number(a === DEFAULT_NAMESPACE));
  // With no history at all, loading the default one says what to do.
  const names = namespaces.length > 0
    ? new Set(namespaces)
    : all.length > 0
    ? all
    : [DEFAULT_NAMESPACE];
  const layouts = Array.from(names, (name) => loadLayout(connection, name, true))
    .filter(({ namespace }) => findNamespace(connection, namespace.name)!.last);
  if (layouts.length > 0) return layouts;
  throw new StrataError(`${connection.path} has no commits to publish yet.`);
}

/** The first history is at the top. A name that is unfit for a folder gets a hash to stay distinct. */
function foldersOf(plans: HistoryPlan[]): string[] {
  return plans.map(({ layout: { namespace: { name } } }, i) => {
    const plain = name.replace(/^\W|[^\w-]/g, "_").slice(0, 60);
    return i === 0 ? "" : `histories/${plain === name ? name : `${plain}-${versionOf(name)}`}/`;
  });
}
