// The start-up of the packaged executable: STRATA_BIN, or else one that is built now.
import { shellWord } from "../../../src/base/wording.ts";
import { packageExecutable } from "../../build/package.ts";
import type { Bench } from "../measure.ts";

const WORK = [
  { args: "--version", atMost: 1.5 },
  { args: `query small.db "select * from t"`, atMost: 1.5 },
  { args: "tables small.db --counts", atMost: 1.5 },
  { args: "insert small.db t row.json", atMost: 1.5 },
  { args: "--help" },
];

export default function startup(bench: Bench): void {
  let strata = bench.strata;
  if (!Deno.env.get("STRATA_BIN")) {
    packageExecutable(`${bench.folder}/strata`);
    strata = `XDG_CACHE_HOME=${shellWord(bench.folder)}/cache ./strata`;
  }
  bench.shell(`echo '{"id": 1}' > row.json && ${strata} insert small.db t row.json`);
  for (const { args, atMost } of WORK) {
    const ours = { command: `${strata} ${args}` };
    bench.time(ours); // Fills V8's code cache.
    const peer = bench.emptyScript;
    bench.compare({ work: args, ours, peerName: "an empty Deno script", peer, atMost, runs: 21 });
  }
}
