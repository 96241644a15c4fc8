// deno task bench series [DATABASE MEASURE GROUP]: one sweep, against reading every version once.
import { resolve } from "node:path";
import { shellWord } from "../../../src/base/wording.ts";
import type { Bench } from "../measure.ts";
import { SAMPLE_COMMITS, SAMPLE_FILE, writeSampleHistory } from "../sample-history.ts";

const IN_PLAY = 50;

export default async function series(bench: Bench, args: string[]): Promise<void> {
  if (![0, 3].includes(args.length)) {
    throw new Error("Usage: deno task bench series [DATABASE MEASURE GROUP]");
  }
  if (!bench.has("sqlite3")) return bench.report("series", "skipped: sqlite3 is not installed");
  if (args.length === 0) {
    await writeSampleHistory(bench, "repo", SAMPLE_COMMITS, IN_PLAY);
    bench.shell(`${bench.strata} history h.db repo/${SAMPLE_FILE} --id id`);
  }
  // Tasks run in the project's folder, not the user's.
  const [database, measure, group] =
    (args.length === 0
      ? ["h.db", "customers", "state"]
      : [resolve(Deno.env.get("INIT_CWD") ?? ".", args[0]), ...args.slice(1)]).map(shellWord);
  const peer = { command: `sqlite3 ${database} "select * from item_timeline"` };
  const work = {
    "series, hourly by group": `series ${database} --every hour --sum ${measure} --by ${group}`,
    "changes --becomes": `changes ${database} --becomes '"'${measure}'" > 800'`,
  };
  for (const [name, words] of Object.entries(work)) {
    const ours = { command: `${bench.strata} ${words} --csv` };
    bench.compare({ work: name, ours, peerName: "sqlite3's item_timeline", peer, atMost: 1 });
  }
}
