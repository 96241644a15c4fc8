// Finds the columns that tell of the scrape, and not of the item.
import { count } from "../../base/wording.ts";
import { isCalledId, isRowNumber } from "./field-roles.ts";
import { type Key, matchesIn } from "./key-trial.ts";
import { type Finding, percent, share, sum, type Verdict } from "./survey.ts";
import { EMPTY, type Field, neighbours, type Row, type Table } from "./table.ts";
import { wordsOf } from "./value-kinds.ts";

const NEARLY_ALL = 0.8;
/** The share of scrapes at which a label must be dealt anew to be the scrape's own. */
const OFTEN = 0.1;
const SCRAPE_WORD =
  /^(scraped?|fetched|retrieved|crawled|generated|timestamp|updated|age|elapsed)$/;
const TOKEN = /[0-9a-f]{16}|[0-9a-f]{8}-[0-9a-f]{4}-|^[\w+/=-]{20,}$/i;

/** The records of two neighbouring versions that are the same item. */
type Step = [Row, Row][];

/** @param key absent if there is none, and empty if each version is one item */
export function decideNoise(table: Table, key: Key | undefined): Verdict {
  const candidates = table.fields.filter((field) => !key?.includes(field));
  const steps = key ? stepsBy(table, key) : [];
  const findings = candidates.flatMap((field): Finding[] => {
    const evidence = key ? evidenceOf(table, field, steps) : stampEvidence(table, field);
    return evidence ? [{ topic: "noise", choice: field.name, evidence }] : [];
  });
  // If nothing else is recorded, these columns are what the scraper is there for.
  if (findings.length === 0 || findings.length === table.fields.length) return {};
  return { findings, decisions: { noise: findings.map(({ choice }) => choice) } };
}

function stepsBy(table: Table, key: Key): Step[] {
  const pairs = neighbours(table.versions);
  const steps = key.length > 0 ? matchesIn(table, key, pairs) : pairs.map(([a, b]): Step => {
    return a.rows.length === 1 && b.rows.length === 1 ? [[a.rows[0], b.rows[0]]] : [];
  });
  // A commit that changed no item is no evidence against noise.
  return steps.filter((step) => step.some(([a, b]) => a !== b));
}

function evidenceOf(table: Table, field: Field, steps: Step[]): string | undefined {
  const { at, kind } = field;
  const filled = steps.map((step) => step.filter(([a, b]) => a[at] > EMPTY && b[at] > EMPTY))
    .filter((step) => step.length > 0);
  const changed = filled.map((step) => step.filter(([a, b]) => a[at] !== b[at]));
  const examples = changed.flatMap((step) => step.slice(0, 3));
  // One change could be anything, unless it is the same new time in every record.
  if (examples.length < 2 || filled.length < 3 && field.weight > 0) return;
  const sweeps = changed.filter((step, i) => step.length >= filled[i].length * NEARLY_ALL).length;
  const rate = share(sum(changed, (step) => step.length), sum(filled, (step) => step.length));
  const how = `changes in ${percent(rate)} of records, over ${count(filled.length, "scrape")}`;
  const isBusy = sweeps >= filled.length * NEARLY_ALL;
  const texts = examples.map((pair) => pair.map((row) => `${table.values[row[at]]}`));
  const mostly = (test: (pair: string[]) => boolean): boolean =>
    texts.filter(test).length >= texts.length * NEARLY_ALL;
  const isStamp = kind === "time" ||
    kind !== "prose" && SCRAPE_WORD.test(wordsOf(field.name).at(-1) ?? "");
  // One date on all the records is the date of the whole file, even if some scrapes share it.
  const datesTheFile = kind === "time" && field.weight < 0.01 && sweeps >= filled.length / 4 &&
    sweeps >= 2 && filled.some(({ length }) => length >= 10);
  if (isBusy && isStamp || datesTheFile) return `a time that ${how}`;
  if (isBusy && kind === "link") return `an address that ${how}`;
  if (isBusy && kind === "code" && mostly(([text]) => TOKEN.test(text))) {
    return `a token that ${how}`;
  }
  // A label that would be the key, were it not dealt out anew, tells where the scrape found it.
  const dealt = changed.filter((step, i) => step.length >= filled[i].length / 4).length;
  const isLabel = isRowNumber(field) ||
    isCalledId(field) && field.weight > 0.5 && (isBusy || /^_*id$/i.test(field.name));
  if (isLabel && dealt >= Math.max(filled.length * OFTEN, 2)) {
    return `a place in the scrape, which ${how}`;
  }
}

/** With no key, only a time that all records of a version share can be seen to change. */
function stampEvidence(table: Table, { at, kind, weight }: Field): string | undefined {
  if (kind !== "time" || weight > 0.05) return;
  const pairs = neighbours(table.versions).filter(([a, b]) => a.rows.length * b.rows.length > 1);
  const moved = pairs.filter(([a, b]) => a.rows[0][at] !== b.rows[0][at]).length;
  if (moved === 0 || moved < pairs.length * NEARLY_ALL) return;
  return `one time for all records, new in ${moved} of ${count(pairs.length, "scrape")}`;
}
