// deno task bench history [SHAPE | REPO FILE [OPTIONS...]]: on generated histories, or on any
// repository. An import's floor is git's read of all versions plus SQLite's copy of the result.
import { resolve } from "node:path";
import { shellWord } from "../../../src/base/wording.ts";
import { SHAPES, widening } from "../history-shapes.ts";
import { type Bench, type Job, median } from "../measure.ts";
import {
  SAMPLE_COMMITS,
  SAMPLE_FILE,
  writeHistory,
  writeSampleHistory,
} from "../sample-history.ts";

const IN_PLAY = 50;
const MOST_MEGABYTES = 250;

export default async function history(bench: Bench, args: string[]): Promise<void> {
  const [first, file, ...options] = args;
  if (file !== undefined) {
    // Tasks run in the project's folder, not the user's.
    return measure(bench, "", resolve(Deno.env.get("INIT_CWD") ?? ".", first), file, options);
  }
  const parts: Record<string, () => Promise<void>> = {
    long: () => measureLong(bench),
    widening: () => measureWidening(bench),
  };
  for (const [name, { file, options, versions }] of Object.entries(SHAPES)) {
    parts[name] = async (): Promise<void> => {
      await writeHistory(bench, name, file, versions());
      measure(bench, `${name}: `, name, file, options);
    };
  }
  if (first === undefined) { for (const part of Object.values(parts)) await part(); }
  else if (Object.hasOwn(parts, first)) await parts[first]();
  else throw new Error(`Give REPO and FILE, or one of: ${Object.keys(parts).join(", ")}`);
}

function importJob(bench: Bench, repo: string, file: string, options: string[]): Job {
  const words = [file, "--repo", repo, ...options].map(shellWord).join(" ");
  return { command: `${bench.strata} history h.db ${words} 2>/dev/null`, prepare: "rm -f h.db" };
}

function measure(bench: Bench, label: string, repo: string, file: string, options: string[]): void {
  const git = `git -C ${shellWord(repo)}`;
  const read = `${git} log --reverse --format= --raw --no-abbrev -- ${shellWord(file)} | ` +
    `cut -d' ' -f4 | ${git} cat-file --batch --buffer | cat`;
  const floor = {
    command: `${read}; sqlite3 h.db "vacuum into 'copy.db'"`,
    prepare: "rm -f copy.db",
  };
  const ours = importJob(bench, repo, file, options);
  // This also fills the file cache and V8's code cache.
  bench.memory(`${label}memory`, ours, MOST_MEGABYTES);
  const atMost = /\.ya?ml$/.test(file) ? 20 : 5;
  bench.compare({
    work: `${label}import`,
    ours,
    peerName: "its floor",
    peer: floor,
    atMost,
    runs: 3,
  });
  if (options.includes("--auto")) return;
  const auto = importJob(bench, repo, file, ["--auto"]);
  // The survey may decide more than `options` do, such as to follow the file's earlier names.
  const where = `${shellWord(file)} --repo ${shellWord(repo)}`;
  bench.shell(`rm -f told.yaml; ${bench.strata} survey ${where} --save told.yaml`);
  const explicit = importJob(bench, repo, file, ["--config", "told.yaml"]);
  const [surveyed, told] = [auto, explicit].map((job) =>
    median([0, 1, 2].map(() => bench.time(job)))
  );
  const times = `${surveyed.toFixed(3)} s against ${told.toFixed(3)} s`;
  bench.report(`${label}--auto`, times, surveyed, told * 1.2 + 2);
}

async function measureLong(bench: Bench): Promise<void> {
  await writeSampleHistory(bench, "long", SAMPLE_COMMITS, IN_PLAY);
  await writeSampleHistory(bench, "short", SAMPLE_COMMITS / 10, IN_PLAY);
  const ids = ["--id", "id"];
  measure(bench, "long: ", "long", SAMPLE_FILE, ids);
  const [ours, peer] = ["long", "short"].map((repo) => importJob(bench, repo, SAMPLE_FILE, ids));
  bench.compare({
    work: "long: a rerun with nothing new",
    ours: { command: ours.command },
    peerName: "an empty Deno script",
    peer: bench.emptyScript,
    atMost: 3,
    runs: 21,
  });
  bench.memory("long: memory with a tenth of the commits", peer);
  const work = "long: ten times the commits";
  bench.compare({ work, ours, peerName: "a tenth of them", peer, atMost: 11, runs: 3 });
}

async function measureWidening(bench: Bench): Promise<void> {
  await writeHistory(bench, "wide", "days.json", widening(1800));
  await writeHistory(bench, "narrow", "days.json", widening(450));
  const [ours, peer] = ["wide", "narrow"].map((repo) =>
    importJob(bench, repo, "days.json", ["--id", "id"])
  );
  const work = "widening: four times the commits";
  bench.compare({ work, ours, peerName: "a quarter of them", peer, atMost: 4.4, runs: 3 });
}
