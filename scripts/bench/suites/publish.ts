// deno task bench publish [REPO FILE [OPTIONS...]]: on a generated history, or on any repository.
import { resolve } from "node:path";
import { shellWord } from "../../../src/base/wording.ts";
import type { Bench } from "../measure.ts";
import { SAMPLE_COMMITS, SAMPLE_FILE, writeSampleHistory } from "../sample-history.ts";

const IN_PLAY = 50;
const NEW_COMMITS = 5;
/** What the front page loads: itself, its styles, and the modules for charts. */
const FRONT_PAGE = "index.html static/*/{site.*,icon.svg,base/*,history/time.js} " +
  "static/*/web/{browser/*.js,views/html.js,views/chart/*}";

export default async function publish(bench: Bench, args: string[]): Promise<void> {
  if (args.length === 1) throw new Error("Usage: deno task bench publish [REPO FILE [OPTIONS...]]");
  if (args.length === 0) await writeSampleHistory(bench, "repo", SAMPLE_COMMITS, IN_PLAY);
  // Tasks run in the project's folder, not the user's.
  const [repo, file, ...options] = args.length === 0
    ? ["repo", SAMPLE_FILE, "--id", "id"]
    : [resolve(Deno.env.get("INIT_CWD") ?? ".", args[0]), ...args.slice(1)];
  const importing = `${bench.strata} history h.db ${
    [file, "--repo", repo, ...options].map(shellWord).join(" ")
  }`;
  const ours = { command: `${bench.strata} publish h.db site`, prepare: "rm -rf site" };
  const number = (command: string): number => Number(bench.shell(command));

  const earlier = bench.shell(
    `git -C ${shellWord(repo)} rev-list -1 --skip=${NEW_COMMITS} HEAD -- ${shellWord(file)}`,
  );
  bench.shell(
    `${importing} --branch ${earlier.trim()} && ${ours.command} && cp -r site old && rm h.db`,
  );
  bench.shell(`${importing} && ${ours.command}`);
  const changed = number("diff -rq old site | wc -l");
  bench.report(`files changed by ${NEW_COMMITS} commits`, `${changed}`);

  const files = number("find site -type f | wc -l");
  bench.report("files", `${files}`, files, 5000);
  const largest =
    number("find site -type f -exec wc -c {} \\; | sort -n | tail -1 | awk '{print $1}'") / 1e6;
  bench.report("the largest file", `${largest.toFixed(1)} MB`, largest, 20);
  const front = number(`cd site && cat ${FRONT_PAGE} | wc -c`) / 1000;
  bench.report("the front page, uncompressed", `${Math.round(front)} KB`, front, 500);
  const peer = { command: importing, prepare: "rm -f h.db" };
  bench.compare({ work: "publish", ours, peerName: "the import", peer, atMost: 2, runs: 3 });
  bench.memory("memory", ours);
}
