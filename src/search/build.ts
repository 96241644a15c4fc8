import { optionNames } from "../base/option-names.ts";
import { type Note, StrataError, UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { count, didYouMean } from "../base/wording.ts";
import { Connection } from "../sqlite/connection.ts";
import { detectFts } from "../tables/fts/detect.ts";
import { ftsTriggers } from "../tables/fts/triggers.ts";
import { disableFts, enableFts } from "../tables/fts/fts.ts";
import type { SearchRule } from "./config.ts";
import { createFacetIndexes, createSearchTables } from "./schema.ts";
import { Staging } from "./staging.ts";

/** How to build a search index. */
export interface SearchIndexOptions {
  /** A tokenizer, or `none`. Default: the one that the index has, or `porter` for a new index. */
  tokenize?: string;
  /** Run only the rules of these databases, named as in the config. */
  databases?: readonly string[];
  /** Also remove the items of databases that the rules no longer name. */
  prune?: boolean;
  /** Opens a source. Default: a plain read-only connection. */
  openSource?(path: string): Connection | Promise<Connection>;
  progress?(rows: number): void;
  note?: Note;
}

/** What a run did to the index. */
export interface SearchIndexResult {
  items: number;
  added: number;
  changed: number;
  removed: number;
}

/** Bring the search index in `connection` up to date with its sources, as one transaction. */
export async function buildSearchIndex(
  connection: Connection,
  rules: readonly SearchRule[],
  options: SearchIndexOptions = {},
): Promise<SearchIndexResult> {
  optionNames<SearchIndexOptions>()("tokenize databases prune openSource progress note")(options);
  const chosen = chooseRules(rules, options.databases);
  using transaction = connection.begin();
  createSearchTables(connection);
  const staging = new Staging(connection);
  await stageRules(staging, chosen, options);
  const types = typesToReplace(connection, rules, chosen, options);

  const existing = detectFts(connection, "search_index");
  const wanted = options.tokenize ?? (existing ? existing.tokenize : "porter");
  const tokenize = wanted === "none" ? undefined : wanted;
  // Without triggers, nothing says that the full-text index agrees with its table.
  const isKeptUp = existing !== undefined && existing.tokenize === tokenize &&
    ftsTriggers(connection, existing.name).length > 0;
  if (!isKeptUp) disableFts(connection, "search_index");
  const changes = staging.merge(types);
  if (!isKeptUp) {
    const columns = existing?.columns ?? ["title", "search_1"];
    enableFts(connection, "search_index", columns, { tokenize, createTriggers: true });
  }
  createFacetIndexes(connection);
  const items = connection.value<number>("select count(*) from search_index")!;
  transaction.commit();
  return { items, ...changes };
}

function chooseRules(
  rules: readonly SearchRule[],
  databases: readonly string[] = [],
): readonly SearchRule[] {
  const known = rules.map((rule) => rule.database);
  const unknown = databases.find((database) => !known.includes(database));
  if (unknown !== undefined) {
    throw new UsageError(`The config has no database "${unknown}".${didYouMean(unknown, known)}`);
  }
  return databases.length > 0 ? rules.filter((rule) => databases.includes(rule.database)) : rules;
}

async function stageRules(
  staging: Staging,
  rules: readonly SearchRule[],
  { openSource = (path) => new Connection(path, { readonly: true }), progress, note }:
    SearchIndexOptions,
): Promise<void> {
  let rows = 0;
  const onRow = (): void => void (++rows % 1024 === 0 && progress?.(rows));
  for (const rule of rules) {
    try {
      if (!statOrNull(rule.path)) throw new StrataError(`${rule.path} does not exist.`);
      using source = await openSource(rule.path);
      const repeats = staging.add(source, rule, onRow);
      if (repeats > 0) {
        note?.(`${rule.type} repeats a key ${count(repeats, "time")}; the last row is indexed.`);
      }
    } catch (error) {
      if (!(error instanceof StrataError)) throw error;
      throw new StrataError(
        `The rule ${rule.type} failed: ${error.message}\nThe index is unchanged.`,
        { cause: error },
      );
    }
  }
}

/** Those of the chosen rules, and those whose rule has gone. */
function typesToReplace(
  connection: Connection,
  rules: readonly SearchRule[],
  chosen: readonly SearchRule[],
  { prune, note }: SearchIndexOptions,
): string[] {
  const isFrom = (some: readonly SearchRule[], type: string): boolean =>
    some.some((rule) => type.startsWith(`${rule.database}/`));
  const orphans = connection.column<string>(
    "select distinct type from search_index where type > ''",
  )
    .filter((type) => !rules.some((rule) => rule.type === type));
  // Another config may be filling the same index from other databases.
  const foreign = orphans.filter((type) => !isFrom(rules, type));
  if (foreign.length > 0 && !prune) {
    note?.(`the index also holds ${foreign.join(", ")}, from no rule here. --prune removes that.`);
  }
  return [
    ...chosen.map((rule) => rule.type),
    ...orphans.filter((type) => prune || isFrom(chosen, type)),
  ];
}
