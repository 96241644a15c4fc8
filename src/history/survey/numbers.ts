// Finds the columns of text that are numbers throughout.
import { count } from "../../base/wording.ts";
import { parseNumber } from "../../formats/text-numbers.ts";
import { fold } from "../names.ts";
import type { Decisions } from "../settings/decisions.ts";
import type { Verdict } from "./survey.ts";
import { EMPTY, type Field, type Table } from "./table.ts";

export function decideNumbers(table: Table, { types = [], versionBy }: Decisions): Verdict {
  const rows = [...new Set(table.versions.flatMap((version) => version.rows))];
  const isNumeric = ({ at, kind }: Field): boolean => {
    if (kind !== "integer" && kind !== "decimal" && kind !== "time") return false;
    const seen = new Set<number>();
    for (const row of rows) {
      if (row[at] <= EMPTY || seen.has(row[at])) continue;
      if (parseNumber(`${table.values[row[at]]}`) === undefined) return false;
      seen.add(row[at]);
    }
    return seen.size > 0;
  };
  const numbers = table.fields.filter(isNumeric).map(({ name }) => name)
    .filter((name) => name !== versionBy && !types.some(([column]) => fold(column) === fold(name)));
  if (numbers.length === 0) return {};
  const evidence = `every value in ${count(table.versions.length, "version")} is a number or blank`;
  return {
    decisions: { numbers },
    findings: [{ topic: "numbers", choice: numbers.join(", "), evidence }],
  };
}
