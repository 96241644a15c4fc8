// Pages of `strata serve` over loopback: a large table against a small one, and many clients.
import { type Bench, median } from "../measure.ts";
import { writeSampleCsv } from "../sample-data.ts";

const [SMALL, LARGE] = [1000, 1_000_000];
const RUNS = 60;
const CLIENTS = 50;
const REQUESTS_EACH = 20;

export default async function (bench: Bench): Promise<void> {
  for (const [table, rows] of [["small", SMALL], ["large", LARGE]] as const) {
    writeSampleCsv(`${bench.folder}/${table}.csv`, rows);
    bench.shell(`${bench.strata} insert site.db ${table} ${table}.csv --csv --pk id`);
    bench.shell(`${bench.strata} create-index site.db ${table} age`);
  }
  const server = new Deno.Command("bash", {
    args: ["-c", `exec ${bench.strata} serve site.db --port 0`],
    cwd: bench.folder,
    stderr: "piped",
  }).spawn();
  try {
    await measure(bench, `${await addressOf(server)}site`);
  } finally {
    server.kill();
    await server.status;
  }
}

async function addressOf(server: Deno.ChildProcess): Promise<string> {
  const { value } = await server.stderr.pipeThrough(new TextDecoderStream()).getReader().read();
  const address = /http:\S+/.exec(value ?? "")?.[0];
  if (!address) throw new Error(`strata serve did not start: ${value}`);
  return address;
}

async function measure(bench: Bench, site: string): Promise<void> {
  const pages: Record<string, (rows: number) => string> = {
    "first page": () => "",
    "deep page": (rows) => `?_next=${rows - 200}`,
    "deep page, sorted by an index": (rows) => `?_sort_desc=age&_next=30,${rows / 2}`,
  };
  const urls = Object.entries(pages).map(([name, query]) => ({
    name,
    changes: false,
    large: `${site}/large${query(LARGE)}`,
    small: `${site}/small${query(SMALL)}`,
  }));
  const afterChange = { ...urls[0], name: "first page after a change", changes: true };
  for (const { name, large, small, changes } of [...urls, afterChange]) {
    const pairs: number[][] = [];
    while (pairs.length < RUNS) {
      // Any write empties the server's caches.
      if (changes) {
        bench.shell(`${bench.strata} site.db "pragma user_version = ${pairs.length + 1}"`);
      }
      pairs.push([await timed(large), await timed(small)]);
    }
    const [ours, peer] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
    const times = `${ours.toFixed(1)} ms against ${peer.toFixed(1)} ms`;
    bench.report(
      `1M rows: ${name}`,
      `${(ours / peer).toFixed(2)} x 1,000 rows (${times})`,
      ours / peer,
      2,
    );
  }
  await crowd(bench, urls.flatMap(({ large, small }) => [large, small]));
  const seconds = await timed(`${site}/large.csv`) / 1000;
  bench.report("1M rows: CSV download", `${seconds.toFixed(2)} s`);
}

async function crowd(bench: Bench, urls: string[]): Promise<void> {
  let errors = 0;
  const start = performance.now();
  await Promise.all(Array.from({ length: CLIENTS }, async (_, client) => {
    for (let i = 0; i < REQUESTS_EACH; i++) {
      await timed(urls[(client + i) % urls.length]).catch(() => errors++);
    }
  }));
  const rate = Math.round(CLIENTS * REQUESTS_EACH / (performance.now() - start) * 1000);
  bench.report(
    `${CLIENTS} clients at once`,
    `${errors} errors (${rate} pages a second)`,
    errors,
    0,
  );
}

/** The milliseconds that a whole response takes. */
async function timed(url: string): Promise<number> {
  const start = performance.now();
  const response = await fetch(url);
  await response.body!.pipeTo(new WritableStream());
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return performance.now() - start;
}
