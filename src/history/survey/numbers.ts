// Finds the columns of text that are numbers throughout, by the rules of `insert`.
import { count } from "../../base/wording.ts";
import { TextTypes } from "../../loading/text-types.ts";
import { fold } from "../names.ts";
import type { Decisions } from "../settings/decisions.ts";
import { abridged, type Verdict } from "./survey.ts";
import { EMPTY, type Table } from "./table.ts";

export function decideNumbers(table: Table, given: Decisions): Verdict {
  const text = new TextTypes(given.decimal ?? "either");
  const settled = [given.versionBy ?? "", ...given.types?.map(([name]) => name) ?? []].map(fold);
  for (const { name, at, kind } of table.fields) {
    if (kind === "name" || kind === "prose" || settled.includes(fold(name))) continue;
    const keys = [name];
    for (const value of new Set(table.rows.map((row) => row[at]))) {
      if (value > EMPTY) text.observe({ keys, values: [table.values[value]] });
    }
  }
  const numbers = [...text.types()].filter(([, type]) => /integer|float|real/i.test(type))
    .map(([name]) => name);
  if (numbers.length === 0) return {};
  const hasCommas = !given.decimal && text.decimalCommaColumns().length > 0;
  const evidence = `every value in ${count(table.versions.length, "version")} is a number or blank`;
  return {
    decisions: { numbers, decimal: hasCommas ? "," : undefined },
    findings: [{
      topic: "numbers",
      choice: abridged(numbers),
      evidence: hasCommas ? `${evidence}, with decimal commas` : evidence,
    }],
  };
}
