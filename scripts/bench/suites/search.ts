// Full-text indexes against the same SQL in the sqlite3 shell, and `index` against dogsheep-beta.
import type { Bench } from "../measure.ts";
import { SAMPLE_ROWS, sampleTableSql, writeSampleCsv } from "../sample-data.ts";

const FTS_SQL = `begin; create virtual table t_fts using fts5(name, email, note, content=t);
  insert into t_fts (rowid, name, email, note) select rowid, name, email, note from t; commit`;

const RULE = `select id as key, name as title, joined as timestamp,
  email || ' ' || city || ' ' || note as search_1 from t`;

/** The first argument, if any, is the number of rows. */
export default function (bench: Bench, [rows = `${SAMPLE_ROWS}`]: string[]): void {
  if (!bench.has("sqlite3")) return bench.report("search", "skipped: sqlite3 is not installed");
  writeSampleCsv(`${bench.folder}/t.csv`, Number(rows));
  bench.shell(`sqlite3 t.db '${sampleTableSql("t")}' '.import --csv --skip 1 t.csv t'`);
  const prepare = "cp t.db work.db";
  bench.compare({
    work: "enable-fts, three columns",
    ours: { prepare, command: `${bench.strata} enable-fts work.db t name email note` },
    peerName: "the sqlite3 shell",
    peer: { prepare, command: `sqlite3 work.db '${FTS_SQL}'` },
    atMost: 1.2,
    runs: 3,
  });
  compareIndexers(bench);
}

function compareIndexers(bench: Bench): void {
  const config = { "t.db": { people: { sql: RULE } } };
  Deno.writeTextFileSync(`${bench.folder}/config.json`, JSON.stringify(config));
  const ours = `${bench.strata} index ours.db config.json 2>/dev/null`;
  bench.memory("index, peak memory", { command: ours });
  if (!bench.has("dogsheep-beta")) {
    return bench.report("index", "skipped: dogsheep-beta is not installed");
  }
  const change = `sqlite3 t.db "update t set note = hex(randomblob(4)) where id % 100 = 0"`;
  for (
    const [work, prepareOurs, preparePeer] of [
      ["index, first run", "rm -f ours.db", "rm -f peer.db"],
      ["index, after 1% of the rows changed", change, ":"],
    ]
  ) {
    bench.compare({
      work,
      ours: { prepare: prepareOurs, command: ours },
      peerName: "dogsheep-beta",
      peer: { prepare: preparePeer, command: "dogsheep-beta index peer.db config.json" },
      runs: 3,
    });
  }
}
