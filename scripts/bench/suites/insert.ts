// Loading rows, beside the sqlite3 shell's `.import`, DuckDB and sqlite-utils.
// Arguments: the number of rows, and the number for the second memory test (0 leaves it out).
import { fileURLToPath } from "node:url";
import { shellWord } from "../../../src/base/wording.ts";
import { type Bench, type Job, median } from "../measure.ts";
import { SAMPLE_ROWS, sampleTableSql, writeSampleCsv, writeSampleNdjson } from "../sample-data.ts";

const MEMORY_MB = 250;

/** Both read the same rows into memory, then print the seconds that `insertAll` alone takes. */
const LIBRARY_SCRIPT = `
import { Database } from ${JSON.stringify(import.meta.resolve("../../../src/mod.ts"))};
const rows = Deno.readTextFileSync("library.ndjson").trim().split("\\n").map((line) => JSON.parse(line));
const started = performance.now();
new Database("out.db").table("t").insertAll(rows);
console.log((performance.now() - started) / 1000);
`;
const PEER_LIBRARY_SCRIPT = `
import json, time, sqlite_utils
def rows():
    records = [json.loads(line) for line in open("library.ndjson", encoding="utf-8")]
    started = time.perf_counter()
    sqlite_utils.Database("out.db")["t"].insert_all(records)
    print(time.perf_counter() - started)
    return []
`;

const fresh = (command: string): Job => ({ command, prepare: "rm -f out.db" });

export default function (bench: Bench, args: string[]): void {
  const [rows = SAMPLE_ROWS, manyRows = rows * 10] = args.map(Number);
  writeSampleCsv(`${bench.folder}/rows.csv`, rows);
  writeSampleNdjson(`${bench.folder}/rows.ndjson`, rows);
  const csv = fresh(`${bench.strata} insert out.db t rows.csv --csv`);
  const pipe = fresh(`cat rows.csv | ${bench.strata} insert out.db t - --csv`);
  const ndjson = fresh(`${bench.strata} insert out.db t rows.ndjson --nl`);

  if (bench.has("sqlite3")) {
    const script = [sampleTableSql("t"), ".import --csv --skip 1 rows.csv t"].map(shellWord);
    const shell = { peerName: ".import", peer: fresh(`sqlite3 out.db ${script.join(" ")}`) };
    bench.compare({ work: "insert --csv", ours: csv, ...shell, atMost: 1 });
    bench.compare({ work: "insert --csv, from a pipe", ours: pipe, ...shell, runs: 3 });
    bench.compare({ work: "insert --nl", ours: ndjson, ...shell, atMost: 2.5 });
  } else bench.report("insert beside .import", "skipped: sqlite3 is not installed");

  if (bench.has("duckdb")) compareDuckDb(bench, { csv, ndjson });
  else bench.report("insert beside DuckDB", "skipped: duckdb is not installed");

  if (bench.has("sqlite-utils")) {
    for (const [flag, file, ours] of [["--csv", "csv", csv], ["--nl", "ndjson", ndjson]] as const) {
      const peer = fresh(`sqlite-utils insert out.db t rows.${file} ${flag} --silent`);
      bench.compare({ work: `insert ${flag}`, ours, peerName: "sqlite-utils", peer, runs: 1 });
    }
    const runsCode = bench.shell("sqlite-utils insert --help").includes("--code");
    if (runsCode) compareLibraries(bench, Math.ceil(rows / 5));
    else bench.report("library insertAll", "skipped: it needs sqlite-utils 4");
  } else bench.report("insert beside sqlite-utils", "skipped: sqlite-utils is not installed");

  for (const size of [rows, manyRows].filter((size) => size > 0)) {
    if (size !== rows) {
      writeSampleCsv(`${bench.folder}/rows.csv`, size);
      writeSampleNdjson(`${bench.folder}/rows.ndjson`, size);
    }
    bench.memory(`insert --csv, ${size} rows`, csv, MEMORY_MB);
    bench.memory(`insert --csv from a pipe, ${size} rows`, pipe, MEMORY_MB);
    bench.memory(`insert --nl, ${size} rows`, ndjson, MEMORY_MB);
  }
}

function compareDuckDb(bench: Bench, { csv, ndjson }: Record<string, Job>): void {
  const compare = (work: string, ours: Job, peer: Job, atMost: number): void =>
    bench.compare({ work, ours, peerName: "DuckDB", peer, atMost });
  const load = (file: string): Job => fresh(`duckdb out.db "create table t as from '${file}'"`);
  compare("insert --csv", csv, load("rows.csv"), 0.7);
  compare("insert --nl", ndjson, load("rows.ndjson"), 1);
  const query = (from: string): string =>
    shellWord(`select city, count(*), avg(balance) from ${from} group by 1`);
  compare(
    "memory, grouping a CSV file",
    { command: `${bench.strata} memory rows.csv ${query("t")}` },
    { command: `duckdb -c ${query("'rows.csv'")}` },
    3,
  );
}

function compareLibraries(bench: Bench, rows: number): void {
  writeSampleNdjson(`${bench.folder}/library.ndjson`, rows);
  Deno.writeTextFileSync(`${bench.folder}/library.ts`, LIBRARY_SCRIPT);
  Deno.writeTextFileSync(`${bench.folder}/library.py`, PEER_LIBRARY_SCRIPT);
  const config = shellWord(fileURLToPath(import.meta.resolve("../../../deno.json")));
  // `--code` runs the peer's script with whichever Python has sqlite-utils.
  const [ours, peer] = [
    `${bench.deno} run -A --config ${config} library.ts`,
    "sqlite-utils insert unused.db t --code library.py",
  ].map((command) => median([1, 2, 3].map(() => Number(bench.shell(`rm -f out.db; ${command}`)))));
  const times = `${ours.toFixed(3)} s against ${peer.toFixed(3)} s`;
  const result = `${(ours / peer).toFixed(2)} x sqlite-utils (${times})`;
  bench.report("library insertAll", result, ours / peer, 0.25);
}
