// deno task demo [FOLDER]: builds a small git repository from fixtures/, imports it and shows what
// changed. The folder is kept, to explore.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { shellWord } from "../src/base/wording.ts";
import { git } from "../src/git/process.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DAYS = join(ROOT, "fixtures", "incidents");
const STRATA = Deno.env.get("STRATA_BIN")
  ? [Deno.env.get("STRATA_BIN")!]
  : [Deno.execPath(), "run", "-A", "--quiet", join(ROOT, "main.ts")];

const TOUR = [
  ["history", "fires.db", "incidents.json", "--id", "id"],
  ["diff", "fires.db", "2024-07-09", "2024-07-10"],
  ["as-of", "fires.db", "2024-07-04", "--table"],
  [
    "fires.db",
    "select name, _first_seen, _removed_at from item_lifespan join item using (_item_id)",
    "--table",
  ],
];

/** One commit for each day, at fixed times, so that the hashes are the same everywhere. */
async function buildRepository(folder: string): Promise<void> {
  let script = "";
  for (const name of Array.from(Deno.readDirSync(DAYS), (entry) => entry.name).sort()) {
    const content = Deno.readTextFileSync(join(DAYS, name)).replaceAll("\r\n", "\n");
    const seconds = Date.parse(name.replace(".json", "T18:00:00Z")) / 1000;
    script += `commit refs/heads/main\ncommitter Scraper <scraper@example.com> ${seconds} +0000\n` +
      `data 11\nLatest data\nM 100644 inline incidents.json\ndata ${content.length}\n${content}\n`;
  }
  await git(folder, ["init", "--quiet", "--initial-branch=main"]);
  await git(folder, ["fast-import", "--quiet"], script);
  await git(folder, ["checkout", "--quiet", "main", "--", "."]);
}

const [chosen] = Deno.args;
const folder = chosen ?? join("dist", "demo");
if (chosen === undefined) {
  Deno.mkdirSync(folder, { recursive: true });
  Deno.removeSync(folder, { recursive: true });
}
// Fails if a chosen folder exists: it is not ours to write in.
Deno.mkdirSync(folder);
await buildRepository(folder);
console.log(`${folder} is a git repository with ten daily versions of incidents.json.`);
for (const words of TOUR) {
  console.log(`\n$ strata ${words.map(shellWord).join(" ")}`);
  const [program, ...args] = [...STRATA, ...words];
  const { code } = await new Deno.Command(program, { args, cwd: folder }).spawn().status;
  if (code !== 0) Deno.exit(code);
}
console.log(
  `\nSee it in a browser: deno run -A main.ts serve ${shellWord(join(folder, "fires.db"))}`,
);
