// The whole way of a survey: from a list of versions to the decisions, each resting on those before.
import { count } from "../../base/wording.ts";
import { isBlank } from "../../formats/read/buffer.ts";
import { formatOfName } from "../../formats/read/format.ts";
import type { Decisions } from "../settings/decisions.ts";
import { describeBad, withoutBad } from "./bad-scrapes.ts";
import { decideGrowth, splitByDate } from "./growth.ts";
import { decideIdentity } from "./identity.ts";
import { decideNoise } from "./noise.ts";
import { decideNumbers } from "./numbers.ts";
import { decidePairs } from "./pair-columns.ts";
import { decideReading, unlessBad } from "./reading.ts";
import { decideRenames, renamed } from "./renames.ts";
import { costOf, type Sampled, Sampler } from "./sample.ts";
import type { Doubt, Finding, Survey, Verdict } from "./survey.ts";
import { Table } from "./table.ts";
import { type RawVersion, spreadOrder, type VersionList } from "./version-list.ts";

const [FEWEST_PROBES, MOST_PROBES, PROBE_BUDGET] = [2, 9, 3e6];
/** If all of these are blank or missing, there is nothing to survey. */
const MOST_TRIES = 129;
const TEXT_TABLES = ["csv", "tsv", "html"];

/** The decisions so far. Whatever was given stays. */
class Ledger {
  decisions: Decisions;
  carryOver: number | undefined;
  readonly findings: Finding[] = [];
  readonly doubts: Doubt[] = [];

  constructor(given: Decisions) {
    this.decisions = Object.fromEntries(Object.entries(given).filter(([, v]) => v !== undefined));
  }

  add({ decisions = {}, findings = [], doubts = [], carryOver }: Verdict): void {
    this.carryOver ??= carryOver;
    this.decisions = { ...made(decisions), ...this.decisions };
    this.findings.push(...findings);
    this.doubts.push(...doubts);
  }
}

function made(decisions: Decisions): Decisions {
  return Object.fromEntries(
    Object.entries(decisions).filter(([, value]) =>
      Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false
    ),
  );
}

/** @param known what the caller has found out about the list */
export async function surveyVersions(
  file: string,
  list: VersionList,
  given: Decisions,
  known: Verdict = {},
): Promise<Survey> {
  const ledger = new Ledger(given);
  ledger.add(known);
  const { sample, format, bad } = await takeSample(list, ledger);
  if (sample.some(({ records }) => records.length > 0)) {
    decideItems(sample, ledger, {
      isText: TEXT_TABLES.includes(format),
      mayGrow: list.isOneFile ?? false,
    });
  } else if (!ledger.doubts.some(({ blocks }) => blocks)) {
    const remedy = "If they are somewhere else in the file, say where with --path.";
    ledger.add({ doubts: [{ problem: "No sampled version has records.", remedy, blocks: true }] });
  }
  const { decisions, carryOver, findings, doubts } = ledger;
  const fit = !doubts.some(({ blocks }) => blocks);
  const sampled = sample.length + bad;
  return { file, versions: list.length, sampled, decisions, carryOver, findings, doubts, fit };
}

/** A few versions with content, from end to end, newest first. */
async function probesOf(list: VersionList): Promise<{ probes: RawVersion[]; absent: number }> {
  const waiting = spreadOrder(list.length, MOST_TRIES);
  const probes: [number, RawVersion][] = [];
  let [spent, wanted, absent] = [0, FEWEST_PROBES, 0];
  while (waiting.length > 0 && probes.length < wanted) {
    const indexes = waiting.splice(0, Math.max(wanted - probes.length, absent));
    (await list.load(indexes)).forEach((version, i) => {
      if (!version) absent++;
      if (!version || isBlank(version.bytes) || probes.length >= wanted) return;
      probes.push([indexes[i], version]);
      spent = Math.max(spent, costOf(version.bytes.length, formatOfName(version.name ?? "")));
      wanted = Math.min(Math.max(Math.floor(PROBE_BUDGET / spent), 3), MOST_PROBES);
    });
  }
  return { probes: probes.sort(([a], [b]) => b - a).map(([, version]) => version), absent };
}

/** The good versions of the sample, with their columns' newest names. */
async function takeSample(
  list: VersionList,
  ledger: Ledger,
): Promise<{ sample: Sampled[]; format: string; bad: number }> {
  const { probes, absent } = await probesOf(list);
  if (probes.length === 0) {
    ledger.add(describeBad([], 0, absent));
    return { sample: [], format: "", bad: 0 };
  }
  const { format, document, ...reading } = await decideReading(probes, ledger.decisions);
  ledger.add(reading);
  const newSampler = (): Sampler => new Sampler(list, ledger.decisions, format, document);
  if (!ledger.decisions.pairs && ["json", "ndjson", "yaml", "xml"].includes(format)) {
    const firsts = [];
    for (const probe of probes) {
      firsts.push(await unlessBad(() => newSampler().recordsOf(probe, 10)));
    }
    ledger.add(decidePairs(firsts.flatMap((records) => records ?? [])));
  }
  const sampler = newSampler();
  const runs = await sampler.runs(Math.max(...probes.map(({ bytes }) => bytes.length)));
  const unreadable = [...sampler.bad];
  const { good, bad } = withoutBad(runs);
  if (!ledger.decisions.renames) ledger.add(await decideRenames(good, sampler));
  ledger.add(sampler.moves());
  ledger.add(describeBad([...unreadable, ...bad], good.length, sampler.absent));
  const sample = renamed(good, ledger.decisions.renames);
  return { sample, format, bad: unreadable.length + bad.length };
}

function decideItems(
  sample: Sampled[],
  ledger: Ledger,
  { isText, mayGrow }: { isText: boolean; mayGrow: boolean },
): void {
  const { ignore = [], idFromContent, noise, numbers, ...given } = ledger.decisions;
  const ids = given.ids?.length ? given.ids : undefined;
  const whole = new Table(sample, ignore, ids ?? []);
  if (!ids && !idFromContent && given.versionBy === undefined && !given.versionPerFile && mayGrow) {
    ledger.add(decideGrowth(whole));
  }
  const { versionBy } = ledger.decisions;
  const table = versionBy === undefined
    ? whole
    : new Table(splitByDate(sample.at(-1)!, versionBy), [...ignore, versionBy], ids ?? []);
  const isOneItem = !ids && !idFromContent &&
    (given.records === "object" || given.format === "text");
  const identity = isOneItem ? { key: [] } : decideIdentity(table, ledger.decisions);
  ledger.add(identity);
  if (!noise) ledger.add(decideNoise(table, identity.key));
  if (!numbers && isText) ledger.add(decideNumbers(whole, ledger.decisions));
  if (table.versions.length <= 2 && !isOneItem && !ids && !idFromContent) {
    const problem = `The evidence is thin: ${count(table.versions.length, "version")}.`;
    ledger.add({ doubts: [{ problem, remedy: "If the id is wrong, name it with --id COLUMN." }] });
  }
}
