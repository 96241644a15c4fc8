// Finding and importing users' migration modules.
import { StrataError } from "../base/errors.ts";
import { compareCodePoints } from "../base/json-text.ts";
import type { MigrationSet } from "../api/database.ts";
import { importModule } from "./snippet.ts";

const FILE_NAME = /^migrations\.m?[jt]s$/;

/** The sets that these files export. A folder stands for the `migrations.*` files inside it. */
export async function loadMigrationSets(paths: readonly string[]): Promise<MigrationSet[]> {
  const files = paths.flatMap((path) => Deno.statSync(path).isDirectory ? filesIn(path) : [path]);
  if (files.length === 0) {
    throw new StrataError(`There is no migrations.ts or migrations.js in ${paths.join(", ")}`);
  }
  const sets = new Set<MigrationSet>();
  for (const file of files) {
    if (file.endsWith(".py")) {
      throw new StrataError(`${file} is Python. Migrations are JavaScript or TypeScript modules.`);
    }
    const exported = Object.values(await importModule(Deno.realPathSync(file)));
    const found = exported.flat().filter(isMigrationSet);
    if (found.length === 0) {
      throw new StrataError(
        `${file} exports no migrations. Write: export default { name: "...", migrations: [...] }`,
      );
    }
    for (const set of found) sets.add(set);
  }
  return [...sets];
}

/** Other people's packages and hidden folders are passed over, since what is found gets run. */
function filesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)]
    .sort((a, b) => compareCodePoints(a.name, b.name))
    .flatMap(({ name, isDirectory }) => {
      if (!isDirectory) return FILE_NAME.test(name) ? [`${folder}/${name}`] : [];
      return name === "node_modules" || name.startsWith(".") ? [] : filesIn(`${folder}/${name}`);
    });
}

function isMigrationSet(value: unknown): value is MigrationSet {
  const { name, migrations } = (value ?? {}) as Partial<MigrationSet>;
  return typeof name === "string" && Array.isArray(migrations);
}
