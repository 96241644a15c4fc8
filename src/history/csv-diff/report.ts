// A comparison in csv-diff's two formats, byte for byte.
import { UsageError } from "../../base/errors.ts";
import { compareCodePoints, jsonText } from "../../base/json-text.ts";
import { numberText, type Value } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import type { Comparison, RowChange } from "./compare.ts";
import type { Row } from "./rows.ts";

export interface ReportOptions {
  key?: string;
  singular?: string;
  plural?: string;
  showUnchanged?: boolean;
  /** Lines to add to each row. In a template, `{name}` is the row's value of that column. */
  extras?: [label: string, template: string][];
}

export function jsonReport(comparison: Comparison, { key, showUnchanged }: ReportOptions): string {
  const object = (fields: Record<string, Value>): Row => new Map(Object.entries(fields));
  const changed = comparison.changed.map((change) => {
    const { before, after, columns } = change;
    const pairs = columns.map((name): [string, Value] => [
      name,
      [before.get(name) ?? null, after.get(name) ?? null],
    ]);
    const fields = { key: after.get(key!) ?? null, changes: new Map(pairs) };
    return object(showUnchanged ? { ...fields, unchanged: unchangedIn(change) } : fields);
  });
  const { added, removed, columnsAdded, columnsRemoved } = comparison;
  return jsonText(
    object({
      added,
      removed,
      changed,
      columns_added: columnsAdded,
      columns_removed: columnsRemoved,
    }),
    { indent: 4, ascii: true },
  );
}

export function textReport(comparison: Comparison, options: ReportOptions): string {
  const { columnsAdded, columnsRemoved, changed, added, removed } = comparison;
  const rowNouns = [options.singular || "row", options.plural || "rows"];
  const columnSection = (names: string[], verb: string): Section => ({
    title: titleOf(names.length, ["column", "columns"], verb),
    body: names.toSorted(compareCodePoints).map((name) => `  ${name}\n`).join(""),
    isAlwaysHeaded: true,
  });
  const rowSection = (blocks: string[], verb: string): Section => ({
    title: titleOf(blocks.length, rowNouns, verb),
    body: blocks.join("\n"),
  });
  const whole = (row: Row): string =>
    lines(row, (name, value) => `  ${name}: ${value}`) + extraLines(row, options);
  const sections = [
    columnSection(columnsAdded, "added"),
    columnSection(columnsRemoved, "removed"),
    rowSection(changed.map((change) => changeBlock(change, options)), "changed"),
    rowSection(added.map(whole), "added"),
    rowSection(removed.map(whole), "removed"),
  ].filter(({ title }) => title !== "");
  const bodies = sections.map(({ title, body, isAlwaysHeaded }) =>
    isAlwaysHeaded || sections.length > 1 ? `${title}\n\n${body}` : body
  );
  return `${sections.map(({ title }) => title).join(", ")}\n\n${bodies.join("\n")}`.trim();
}

interface Section {
  /** Empty if there is nothing to tell. */
  title: string;
  body: string;
  isAlwaysHeaded?: boolean;
}

function titleOf(amount: number, [one, many]: string[], verb: string): string {
  return amount === 0 ? "" : `${amount} ${amount === 1 ? one : many} ${verb}`;
}

function changeBlock(change: RowChange, options: ReportOptions): string {
  const { before, after, columns } = change;
  const unchanged = options.showUnchanged
    ? lines(unchangedIn(change), (name, value) => `      ${name}: "${value}"`)
    : "";
  return [
    `  ${options.key}: ${shown(after.get(options.key!))}\n`,
    ...columns.map((name) =>
      `    ${name}: "${shown(before.get(name))}" => "${shown(after.get(name))}"\n`
    ),
    extraLines(after, options),
    unchanged && `\n    Unchanged:\n${unchanged}`,
  ].join("");
}

/** csv-diff leaves out a column called `id`, whatever the key is. */
function unchangedIn({ before, columns }: RowChange): Row {
  return new Map([...before].filter(([name]) => name !== "id" && !columns.includes(name)));
}

function lines(row: Row, line: (name: string, value: string) => string): string {
  return Array.from(row, ([name, value]) => `${line(name, shown(value))}\n`).join("");
}

function extraLines(row: Row, { extras = [] }: ReportOptions): string {
  const fill = (found: string, name?: string): string => {
    if (name === undefined) return found[0];
    if (row.has(name)) return shown(row.get(name));
    throw new UsageError(`--extra: ${found} is not a column.${didYouMean(name, row.keys())}`);
  };
  const filled = extras.map(([label, template]) =>
    `    ${label}: ${template.replace(/\{\{|\}\}|\{([^{}]*)\}/g, fill)}\n`
  );
  return filled.length === 0 ? "" : `  extras:\n${filled.join("")}`;
}

/** As Python's `str` writes it. */
function shown(value: Value = null): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  return typeof value === "number" ? numberText(value) : `${value}`;
}
