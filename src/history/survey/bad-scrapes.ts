// Keeps failed scrapes that can be read out of the evidence, and tells of all that were met.
import { count, excerpt, grouped } from "../../base/wording.ts";
import { columnsOf } from "./renames.ts";
import type { BadVersion, Sampled } from "./sample.ts";
import type { Verdict } from "./survey.ts";

/** A list this short can halve and double by chance. */
const FEWEST_FOR_A_DIP = 20;

/** An error's body is a lone record with few of the usual columns; a dip comes straight back. */
export function withoutBad(sample: Sampled[]): { good: Sampled[]; bad: BadVersion[] } {
  const columns = sample.map(({ records }) => new Set(columnsOf(records).keys()));
  const reasonOf = ({ index, records: { length } }: Sampled, i: number): string | undefined => {
    const alike = columns.filter((other) =>
      other.intersection(columns[i]).size * 2 >= Math.max(other.size, 1)
    );
    if (length === 1 && alike.length * 4 < columns.filter(({ size }) => size > 0).length) {
      return "it has none of the usual records";
    }
    const [before, after] = [sample[i - 1], sample[i + 1]];
    if (before?.index !== index - 1 || after?.index !== index + 1) return;
    const usual = Math.min(before.records.length, after.records.length);
    if (usual >= FEWEST_FOR_A_DIP && length * 2 < usual) {
      return `it has ${grouped(length)} of ${count(usual, "record")}`;
    }
  };
  const reasons = sample.map(reasonOf);
  return {
    good: sample.filter((_, i) => reasons[i] === undefined),
    bad: sample.flatMap(({ index, label }, i) => {
      return reasons[i] === undefined ? [] : [{ index, label, reason: reasons[i] }];
    }),
  };
}

export function describeBad(bad: BadVersion[], good: number, absent: number): Verdict {
  const all = bad.length + good;
  const last = bad.toSorted((a, b) => a.index - b.index).at(-1);
  const example = last && `${last.label}: ${excerpt(last.reason, 100)}`;
  return {
    decisions: { skipBadScrapes: true },
    findings: last && [{
      topic: "bad scrapes",
      choice: "passed over",
      evidence: `${bad.length} of ${count(all, "sampled version")}, such as ${example}`,
    }],
    doubts: [
      ...bad.length <= good ? [] : [{
        problem: `Most sampled versions cannot be read, such as ${example}`,
        remedy: "Say how to read them with --format, --path or --convert, " +
          "or leave the old ones out with --start-at COMMIT.",
        blocks: good * 10 < all,
      }],
      ...absent === 0 ? [] : [{
        problem: `This copy of the repository lacks ${count(absent, "sampled version")}.`,
        remedy: "Give a whole clone with --repo.",
        blocks: good === 0,
      }],
    ],
  };
}
