// deno task bench [SUITE [ARGS...]]: each file in suites/ is a suite; with no name, all of them run.
import { Bench, type Suite } from "./measure.ts";

const folder = new URL("suites/", import.meta.url);
const known = Array.from(Deno.readDirSync(folder), ({ name }) => name.replace(/\.ts$/, "")).sort();
const [chosen, ...args] = Deno.args;
if (chosen !== undefined && !known.includes(chosen)) {
  console.error(`No such suite: ${chosen}. Choose from ${known.join(", ")}.`);
  Deno.exit(2);
}
for (const name of chosen === undefined ? known : [chosen]) {
  const suite: Suite = (await import(new URL(`${name}.ts`, folder).href)).default;
  using bench = new Bench();
  console.log(`\n# ${name}`);
  await suite(bench, args);
}
