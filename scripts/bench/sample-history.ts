// A made-up feed of power cuts, scraped into git. Each commit adds three, changes four or five and
// removes three, and one record ("all") changes in every commit.
import type { Bench } from "./measure.ts";

export const SAMPLE_FILE = "outages.json";
/** As many as the largest real history that strata is measured on. */
export const SAMPLE_COMMITS = 15_000;

const START = Date.UTC(2022, 0, 1) / 1000;
const STATES = ["Awaiting Crew", "Crew Enroute", "Crew On Site", "Repairs Under Way"];

/** The time of a commit, counted from 0. */
export function sampleTime(commit: number): string {
  return new Date((START + commit * 600) * 1000).toISOString();
}

function recordText(id: number | "all", revision: number, commit: number): string {
  const seed = id === "all" ? 0 : id;
  const record: Record<string, unknown> = {
    id: `${id}`,
    state: STATES[revision % STATES.length],
    customers: (seed * 31 + revision * 7) % 900,
    updated: sampleTime(commit),
    latitude: 36 + seed * 7919 % 100_000 / 30_011,
    longitude: -122 + seed * 104_729 % 100_000 / 30_011,
  };
  for (let i = 0; i < 18; i++) {
    record[`detail_column_${i}`] = [null, seed * (i + 17), `Circuit ${seed % (i + 50)}`][i % 3];
  }
  return JSON.stringify(record, null, 4);
}

function* outageVersions(commits: number, inPlay: number): Generator<string> {
  const records: { id: number; revision: number; text: string }[] = [];
  for (let commit = 0, id = 1; commit < commits; commit++) {
    for (let i = 0; i < 4 && records.length > 0; i++) {
      const record = records[(commit * 13 + i * 7) % records.length];
      record.text = recordText(record.id, ++record.revision, commit);
    }
    for (let i = 0; i < 3; i++, id++) {
      records.push({ id, revision: 0, text: recordText(id, 0, commit) });
    }
    while (records.length > inPlay) records.splice(commit % 3, 1);
    const texts = [recordText("all", commit, commit), ...records.map(({ text }) => text)];
    yield `[\n${texts.join(",\n")}\n]`;
  }
}

/** Make the repository `name` in the scratch folder, with `inPlay` records in each version. */
export async function writeSampleHistory(
  bench: Bench,
  name: string,
  commits: number,
  inPlay: number,
): Promise<void> {
  await writeHistory(bench, name, SAMPLE_FILE, outageVersions(commits, inPlay));
}

/** Make a repository with one commit for each version, which must be ASCII. */
export async function writeHistory(
  bench: Bench,
  name: string,
  file: string,
  versions: Iterable<string>,
): Promise<void> {
  const scripts = Iterator.from(versions).map((content, commit) =>
    `commit refs/heads/main\ncommitter Scraper <scraper@example.com> ${
      START + commit * 600
    } +0000\n` +
    `data 0\nM 100644 inline ${file}\ndata ${content.length}\n${content}\n`
  );
  bench.shell(`git init -q -b main ${name}`);
  const child = new Deno.Command("git", {
    args: ["fast-import", "--quiet"],
    cwd: `${bench.folder}/${name}`,
    stdin: "piped",
  }).spawn();
  await ReadableStream.from(scripts).pipeThrough(new TextEncoderStream())
    .pipeTo(child.stdin);
  if (!(await child.status).success) throw new Error("git fast-import failed");
}
