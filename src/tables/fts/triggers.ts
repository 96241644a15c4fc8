// The triggers that keep a full-text index in step with its table.
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { codeTokens, isToken, unquote } from "../../sqlite/tokens.ts";
import type { FtsIndex } from "./detect.ts";
import { type Trigger, triggersOf } from "../introspect.ts";

/** The CREATE TRIGGER statements. Those for FTS5 are sqlite-utils's, to the letter. */
export function ftsTriggerSql(table: string, index: FtsIndex): string[] {
  const fts = quoteName(index.name);
  const columns = quoteNames(index.columns);
  const cells = (row: string): string =>
    [index.contentRowid, ...index.columns.map(quoteName)].map((name) => `${row}.${name}`).join(
      ", ",
    );
  const trigger = (suffix: string, event: string, ...statements: string[]): string =>
    `CREATE TRIGGER ${quoteName(`${table}_${suffix}`)} ${event} ON ${quoteName(table)} BEGIN\n` +
    statements.map((statement) => `  ${statement};\n`).join("") + "END";
  const add = `INSERT INTO ${fts} (rowid, ${columns}) VALUES (${cells("new")})`;
  if (index.version === "FTS5") {
    const remove = `INSERT INTO ${fts} (${fts}, rowid, ${columns}) VALUES('delete', ${
      cells("old")
    })`;
    return [
      trigger("ai", "AFTER INSERT", add),
      trigger("ad", "AFTER DELETE", remove),
      trigger("au", "AFTER UPDATE", remove, add),
    ];
  }
  // FTS4 has no 'delete' command. It reads the old text from the table, so it must go first.
  const remove = `DELETE FROM ${fts} WHERE docid = old.rowid`;
  return [
    trigger("ai", "AFTER INSERT", add),
    trigger("bd", "BEFORE DELETE", remove),
    trigger("bu", "BEFORE UPDATE", remove),
    trigger("au", "AFTER UPDATE", add),
  ];
}

export interface FtsTrigger extends Trigger {
  /** It does more than keep up the index. */
  doesMore: boolean;
}

/** The triggers that write to a full-text table. */
export function ftsTriggers(connection: Connection, ftsTable: string): FtsTrigger[] {
  return triggersOf(connection).flatMap((trigger) => {
    const ours = statementTargets(trigger.sql).map((name) => name === foldName(ftsTable));
    return ours.includes(true) ? { ...trigger, doesMore: ours.includes(false) } : [];
  });
}

/** The table that each statement of a trigger writes to; empty for a SELECT. */
function statementTargets(triggerSql: string): string[] {
  const tokens = codeTokens(triggerSql);
  const begin = tokens.findIndex((token) => isToken(token, "begin"));
  const targets: string[] = [];
  for (let i = begin + 1; i < tokens.length - 1; i++) {
    if (i > begin + 1 && !isToken(tokens[i - 1], ";")) continue;
    // Past `INSERT OR IGNORE INTO`, `REPLACE INTO`, `DELETE FROM` or `UPDATE`.
    let name = i + (isToken(tokens[i + 1], "or") ? 3 : 1);
    if (isToken(tokens[name], "into", "from")) name++;
    targets.push(isToken(tokens[i], "select") ? "" : foldName(unquote(tokens[name])));
  }
  return targets;
}
