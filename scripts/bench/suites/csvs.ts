// csvs and memory beside the tools that they replace. The argument is the number of rows.
import type { Suite } from "../measure.ts";
import { writeSampleCsv } from "../sample-data.ts";

const WORK = [
  ["csvs", "csvs-to-sqlite", "csvs", "rows.csv out.db"],
  ["csvs -c -i -f", "csvs-to-sqlite", "csvs", "rows.csv out.db -c city -i age -f note"],
  ["memory", "sqlite-utils memory", "memory", "rows.csv 'select avg(age) from t group by city'"],
];

const suite: Suite = (bench, [rows = "300000"]) => {
  writeSampleCsv(`${bench.folder}/rows.csv`, Number(rows));
  const prepare = "rm -f out.db";
  for (const [work, peerName, command, args] of WORK) {
    const ours = { command: `${bench.strata} ${command} ${args}`, prepare };
    const [program] = peerName.split(" ");
    if (bench.has(program)) {
      const peer = { command: `${peerName} ${args}`, prepare };
      bench.compare({ work, ours, peerName, peer, runs: 3 });
    } else bench.report(work, `skipped: ${program} is not installed`);
    bench.memory(`${work}, peak memory`, ours);
  }
};

export default suite;
