// Time travel costs what its answer is worth, however long the history is.
import type { Bench } from "../measure.ts";
import { SAMPLE_COMMITS, SAMPLE_FILE, sampleTime, writeSampleHistory } from "../sample-history.ts";

const IN_PLAY = 25;

export default async function travel(bench: Bench): Promise<void> {
  for (const commits of [SAMPLE_COMMITS, SAMPLE_COMMITS * 10]) {
    await writeSampleHistory(bench, "repo", commits, IN_PLAY);
    bench.shell(`${bench.strata} history h.db repo/${SAMPLE_FILE} --id id && rm -rf repo`);
    const [early, middle] = [0.1, 0.5].map((share) => sampleTime(commits * share));
    const work = {
      "as-of": `as-of h.db ${middle}`,
      "diff": `diff h.db ${early} ${middle}`,
      "one item's log": `log h.db ${commits}`,
      "one item's timeline": `h.db "select * from item_timeline where id = '${commits}'"`,
      "blame of an item that always changes": "blame h.db all",
    };
    for (const [name, words] of Object.entries(work)) {
      const ours = { command: `${bench.strata} ${words}` };
      const peer = { command: `${bench.strata} h.db "select 1"` };
      bench.time(ours);
      bench.compare({
        work: `${name}, ${commits} commits`,
        ours,
        peerName: "select 1",
        peer,
        atMost: 3,
        runs: 15,
      });
    }
    bench.shell("rm h.db");
  }
}
