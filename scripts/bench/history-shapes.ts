// Made-up histories, one for each shape that makes an import slow in its own way.
import { sampleTime } from "./sample-history.ts";

export interface HistoryShape {
  file: string;
  options: string[];
  versions(): Iterable<string>;
}

function* times(length: number, make: (index: number) => string): Generator<string> {
  for (let i = 0; i < length; i++) yield make(i);
}

function lines(length: number, make: (index: number) => string): string {
  return [...times(length, make)].join("");
}

/** The same number for the same arguments, with no pattern that matters here. */
function scatter(a: number, b: number): number {
  return (Math.imul(a * 7919 + b, 0x9e3779b1) >>> 8) % 1000;
}

/** It goes up by one about every `gap` commits, at another time for each item. */
function revision(item: number, commit: number, gap: number): number {
  return Math.floor((commit + scatter(item, 0)) / gap);
}

export const SHAPES: Record<string, HistoryShape> = {
  /** About 130 rows, of which a few leave or come back in each commit. */
  returning: {
    file: "waits.csv",
    options: ["--id", "region", "--id", "site", "--id", "service"],
    versions: () =>
      times(
        30_000,
        (commit) =>
          "region,site,service,status,minutes,queue\n" + lines(150, (item) => {
            if (scatter(item, revision(item, commit, 12)) < 130) return "";
            const state = scatter(item, revision(item, commit, 40));
            return `Region ${item % 5},Site ${item % 31},Service ${item},` +
              `${state % 3 ? "open" : "busy"},${state % 90},${state % 17}\n`;
          }),
      ),
  },
  /** Every row has new numbers in every commit. */
  busy: {
    file: "totals.csv",
    options: ["--id", "code"],
    versions: () =>
      times(800, (commit) =>
        "code,name,people,cases,rate,tests,share\n" + lines(200, (item) => {
          const cases = commit * 9 + scatter(item, commit) % 9;
          return `${10_001 + item * 3},District ${item},${20_000 + item * 131},${cases},` +
            `${(cases / 7).toFixed(2)},${cases * 11},${(scatter(item, commit) / 37).toFixed(2)}\n`;
        })),
  },
  /** Every record carries the time of the scrape. */
  noisy: {
    file: "cuts.json",
    options: ["--id", "id", "--noise", "fetched"],
    versions: () =>
      times(8000, (commit) =>
        JSON.stringify(
          Array.from({ length: 100 }, (_, place) => {
            const id = place + 100 * revision(place, commit, 100);
            const customers = scatter(id, revision(id, commit, 30));
            const where = { latitude: 45 + id / 9973, longitude: -73 - id / 7919 };
            return { id, customers, cause: "Trees", ...where, fetched: sampleTime(commit) };
          }),
          null,
          2,
        )),
  },
  xml: {
    file: "stations.xml",
    options: ["--id", "code", "--path", "station"],
    versions: () =>
      times(
        3000,
        (commit) =>
          `<stations>\n${
            lines(400, (item) =>
              `  <station code="S${item}">\n    <name>Station ${item} &amp; yard</name>\n` +
              `    <bikes>${scatter(item, revision(item, commit, 50))}</bikes>\n  </station>\n`)
          }</stations>\n`,
      ),
  },
  yaml: {
    file: "members.yaml",
    options: ["--id", "id.code"],
    versions: () =>
      times(
        600,
        (commit) =>
          lines(500, (item) =>
            `- id:\n    code: M${item}\n  name: Member ${item}\n  terms:\n` +
            lines(8, (term) =>
              `  - start: '${1990 + term * 2}-01-03'\n    office: ${
                scatter(item + term, revision(item, commit, 100))
              } Main Street\n`)),
      ),
  },
};

/** Twenty records, of which one gains a key in each commit and loses the one before. */
export function widening(commits: number): Iterable<string> {
  return times(commits, (commit) =>
    JSON.stringify(
      Array.from({ length: 20 }, (_, id) => id ? { id } : { id, [`day_${commit}`]: commit }),
    ));
}
