// Adds columns and changes declared types by editing a table's SQL, which SQLite allows for changes
// that leave the stored rows as they are. Copying the table each time would cost a long history
// more than the rest of its import.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import {
  codeTokens,
  isToken,
  listItems,
  replaceSpans,
  type Token,
  unquote,
} from "../../sqlite/tokens.ts";

const TABLE_CONSTRAINTS = ["constraint", "primary", "unique", "check", "foreign"];
// deno-fmt-ignore
const COLUMN_CONSTRAINTS = [
  ...TABLE_CONSTRAINTS, "not", "null", "default", "collate", "references", "generated", "as",
];

/** Add nullable columns at the end; in an empty table, ahead of the column `before`. */
export function addColumns(
  connection: Connection,
  table: string,
  columns: readonly { name: string; type: string }[],
  before?: string,
): void {
  const isEmpty = connection.value(`select 1 from ${quoteName(table)} limit 1`) === undefined;
  const added = columns.map(({ name, type }) => `${quoteName(name)} ${type}`.trimEnd());
  editDefinitions(connection, table, (definitions) => {
    const taken = columns.find(({ name }) => definitionOf(definitions, name));
    if (taken) {
      throw new StrataError(
        `The file has a new key "${taken.name}", but "${table}" has been given a column of that name. Rename that column.`,
      );
    }
    const next = isEmpty && before ? definitionOf(definitions, before)?.[0].start : undefined;
    const at = next ?? definitions.at(-1)!.at(-1)!.end;
    const text = added.map((column) => next ? `${column},\n   ` : `,\n   ${column}`).join("");
    return [[{ start: at, end: at }, text]];
  });
}

/** Safe for columns with no values yet, or where the stored values mean the same under `type`. */
export function declareTypes(
  connection: Connection,
  table: string,
  names: readonly string[],
  type: string,
): void {
  if (names.length === 0) return;
  editDefinitions(connection, table, (definitions) =>
    names.map((name) => {
      const tokens = definitionOf(definitions, name)!;
      const constraint = tokens.findIndex((token, i) => i && isToken(token, ...COLUMN_CONSTRAINTS));
      const { end } = tokens[(constraint === -1 ? tokens.length : constraint) - 1];
      return [{ start: tokens[0].end, end }, ` ${type}`.trimEnd()];
    }));
}

function definitionOf(definitions: Token[][], name: string): Token[] | undefined {
  return definitions.find(([first]) => foldName(unquote(first)) === foldName(name));
}

function editDefinitions(
  connection: Connection,
  table: string,
  edit: (definitions: Token[][]) => [span: { start: number; end: number }, text: string][],
): void {
  const where = "where type = 'table' and name = ? collate nocase";
  const sql = connection.value<string>(`select sql from sqlite_master ${where}`, [table])!;
  const tokens = codeTokens(sql);
  const definitions = listItems(tokens, tokens.findIndex((token) => isToken(token, "(")))
    .filter(([first]) => !isToken(first, ...TABLE_CONSTRAINTS));
  const edited = replaceSpans(sql, edit(definitions));
  const version = connection.value<number>("pragma schema_version")!;
  connection.exec("pragma writable_schema = on");
  try {
    if (connection.value("pragma writable_schema") !== 1) {
      throw new StrataError(
        "This SQLite library forbids schema edits, as Apple's does. " +
          "Install another (brew install sqlite), or set DENO_SQLITE_PATH.",
      );
    }
    connection.run(`update sqlite_master set sql = ? ${where}`, [edited, table]);
    connection.exec(`pragma schema_version = ${version + 1}`);
  } finally {
    connection.exec("pragma writable_schema = reset");
  }
}
