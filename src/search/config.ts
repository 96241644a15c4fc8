// The rules of a search index: `{ DATABASE: { NAME: { sql, display, display_sql } } }`.
import { messageOf, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { didYouMean } from "../base/wording.ts";
import { openInput } from "../formats/read/open.ts";

/** How one kind of item is indexed and shown. */
export interface SearchRule {
  /** `file.db/name`, as the index has it. */
  type: string;
  /** The source, as the config names it. */
  database: string;
  /** Where the source is: in the current folder, or else beside the config. */
  path: string;
  sql: string;
  /** A Jinja template for one result. */
  display?: string;
  /** Fetches the row that the template knows as `display`. */
  displaySql?: string;
}

/** Read a YAML or JSON config, or standard input if `path` is `-`. */
export async function readSearchConfig(path: string): Promise<SearchRule[]> {
  using input = await openInput(path);
  const folder = path.replace(/[^/\\]*$/, "");
  try {
    return rulesOf(await parseDocument(input.readText()), folder);
  } catch (error) {
    throw new StrataError(`${path}: ${messageOf(error).trim()}`, { cause: error });
  }
}

async function parseDocument(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // Once bundled, a CommonJS package that is loaded on demand has only its default export.
    const { default: yaml } = await import("yaml");
    return yaml.parse(text, { merge: true, logLevel: "error" });
  }
}

function rulesOf(config: unknown, folder: string): SearchRule[] {
  const databases = membersOf(config, "it must list database files, each with its rules");
  return databases.flatMap(([database, rules]) => {
    const beside = folder + database;
    const path = !statOrNull(database) && statOrNull(beside) ? beside : database;
    return membersOf(rules, `"${database}" must list rules by name`)
      .map(([name, rule]) => ruleOf(`${database}/${name}`, rule, { database, path }));
  });
}

function ruleOf(
  type: string,
  given: unknown,
  source: Pick<SearchRule, "database" | "path">,
): SearchRule {
  const fields = new Map(membersOf(given, `the rule ${type} must have a key "sql"`));
  const text = (key: string): string | undefined => {
    const value = fields.get(key) ?? "";
    if (typeof value === "string") return value || undefined;
    throw new Error(`"${key}" of the rule ${type} must be text. Start it with |- on its own line.`);
  };
  const sql = text("sql");
  if (sql === undefined) {
    const hint = [...fields.keys()].map((key) => didYouMean(key, ["sql"])).find(Boolean) ?? "";
    throw new Error(`the rule ${type} has no "sql".${hint}`);
  }
  return { type, ...source, sql, display: text("display"), displaySql: text("display_sql") };
}

function membersOf(value: unknown, complaint: string): [string, unknown][] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new Error(`${complaint}.`);
  }
  return Object.entries(value);
}
