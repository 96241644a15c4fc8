// deno task bench history [REPO FILE [OPTIONS...]]: on a generated history, or on any repository.
import { resolve } from "node:path";
import { shellWord } from "../../../src/base/wording.ts";
import type { Bench, Job } from "../measure.ts";
import { SAMPLE_COMMITS, SAMPLE_FILE, writeSampleHistory } from "../sample-history.ts";

const IN_PLAY = 50;

export default async function history(bench: Bench, args: string[]): Promise<void> {
  if (args.length === 1) throw new Error("Usage: deno task bench history [REPO FILE [OPTIONS...]]");
  if (args.length > 0) {
    const [repo, file, ...options] = args;
    // Tasks run in the project's folder, not the user's.
    return measure(bench, resolve(Deno.env.get("INIT_CWD") ?? ".", repo), file, options);
  }
  await writeSampleHistory(bench, "long", SAMPLE_COMMITS, IN_PLAY);
  await writeSampleHistory(bench, "short", SAMPLE_COMMITS / 10, IN_PLAY);
  const ids = ["--id", "id"];
  measure(bench, "long", SAMPLE_FILE, ids, 4);
  const [ours, peer] = ["long", "short"].map((repo) => importJob(bench, repo, SAMPLE_FILE, ids));
  bench.memory("memory, with a tenth of the commits", peer);
  bench.compare({
    work: "ten times the commits",
    ours,
    peerName: "a tenth of them",
    peer,
    atMost: 11,
  });
}

function importJob(bench: Bench, repo: string, file: string, options: string[]): Job {
  const words = [file, "--repo", repo, ...options].map(shellWord).join(" ");
  return { command: `${bench.strata} history h.db ${words}`, prepare: "rm -f h.db" };
}

function measure(
  bench: Bench,
  repo: string,
  file: string,
  options: string[],
  atMost?: number,
): void {
  const git = `git -C ${shellWord(repo)}`;
  const read = `${git} log --reverse --format= --raw --no-abbrev -- ${shellWord(file)} | ` +
    `cut -d' ' -f4 | ${git} cat-file --batch --buffer | cat`;
  const ours = importJob(bench, repo, file, options);
  bench.time(ours); // Fills the file cache and V8's code cache.
  bench.compare({ work: "import", ours, peerName: "git's read", peer: { command: read }, atMost });
  bench.compare({
    work: "a rerun with nothing new",
    ours: { command: ours.command },
    peerName: "an empty Deno script",
    peer: bench.emptyScript,
    atMost: 3,
    runs: 21,
  });
  bench.memory("memory", ours, 400);
}
