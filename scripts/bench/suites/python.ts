// deno task bench python [REPO FILE ID KEY]: `history --convert` in Python against git-history.
// KEY is the list of records in the file's outer object.
import { resolve } from "node:path";
import { shellWord } from "../../../src/base/wording.ts";
import type { Bench, Job } from "../measure.ts";
import { SAMPLE_FILE, writeSampleHistory } from "../sample-history.ts";

const [COMMITS, IN_PLAY] = [2000, 50];

export default async function python(bench: Bench, args: string[]): Promise<void> {
  if (!bench.has("git-history")) {
    return bench.report("python", "skipped: git-history is not installed");
  }
  if (args.length === 0) await writeSampleHistory(bench, "sample", COMMITS, IN_PLAY);
  const [given, file = SAMPLE_FILE, id = "id", key] = args;
  // Tasks run in the project's folder, not the user's.
  const repo = given ? resolve(Deno.env.get("INIT_CWD") ?? ".", given) : `${bench.folder}/sample`;
  // On two lines, so that it does go to Python: strata reads a plain json.loads(content) itself.
  const code = `data = json.loads(content)\nreturn data${key ? `[${JSON.stringify(key)}]` : ""}`;
  const branch = bench.shell(`git -C ${shellWord(repo)} rev-parse --abbrev-ref HEAD`).trim();
  const words = [
    `${repo}/${file}`,
    "--repo",
    repo,
    "--branch",
    branch,
    "--id",
    id,
    "--convert",
    code,
  ];
  const job = (program: string): Job => ({
    command: `${program} h.db ${words.map(shellWord).join(" ")} --silent`,
    prepare: "rm -f h.db",
  });
  bench.compare({
    work: "history --convert in Python",
    ours: job(`${bench.strata} history --python`),
    peerName: "git-history",
    peer: job("git-history file"),
    atMost: 0.2,
    runs: 1,
  });
}
