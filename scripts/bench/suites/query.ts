// Getting rows out: speed against the sqlite3 shell, start-up, and memory.
import type { Suite } from "../measure.ts";
import { SAMPLE_ROWS, sampleTableSql, writeSampleCsv } from "../sample-data.ts";

const MEGABYTES = 250;

/** An argument sets another number of rows. */
const suite: Suite = (bench, [rows = `${SAMPLE_ROWS}`]) => {
  const { strata } = bench;
  bench.shell(`${strata} small.db 'create table t (id)'`);
  bench.compare({
    work: 'strata DB "select 1"',
    ours: { command: `${strata} small.db 'select 1'` },
    peerName: "an empty Deno script",
    peer: bench.emptyScript,
    atMost: 1.6,
    runs: 31,
  });
  if (!bench.has("sqlite3")) return bench.report("rows", "skipped: sqlite3 is not installed");
  writeSampleCsv(`${bench.folder}/rows.csv`, Number(rows));
  bench.shell(`sqlite3 big.db '${sampleTableSql("t")}' '.import --csv --skip 1 rows.csv t'`);
  // Ten times the rows, with no need for ten times the disk.
  bench.shell(
    `sqlite3 big.db 'create view tenfold as ${
      Array(10).fill("select * from t").join(" union all ")
    }'`,
  );
  for (const [option, mode] of [["--csv", "-csv"], ["--nl", "-json"]]) {
    const work = `rows ${option}`;
    const ours = { command: `${strata} rows big.db t ${option}` };
    const peer = { command: `sqlite3 ${mode} big.db 'select * from t'` };
    bench.compare({ work, ours, peerName: `sqlite3 ${mode}`, peer, atMost: 1.5 });
    if (bench.has("sqlite-utils")) {
      const peer = { command: `sqlite-utils rows big.db t ${option}` };
      bench.compare({ work, ours, peerName: "sqlite-utils", peer, runs: 1 });
    } else bench.report(work, "skipped: sqlite-utils is not installed");
    bench.memory(`${work}, memory`, ours, MEGABYTES);
    const tenfold = { command: `${strata} rows big.db tenfold ${option}` };
    bench.memory(`${work}, memory at 10 x the rows`, tenfold, MEGABYTES);
  }
  const parquet = { command: `${strata} rows big.db t --parquet rows.parquet` };
  bench.memory("rows --parquet, memory", parquet, MEGABYTES);
  const tenfold = { command: `${strata} rows big.db tenfold --parquet rows.parquet` };
  bench.memory("rows --parquet, memory at 10 x the rows", tenfold, MEGABYTES);
};

export default suite;
