import { compareCodePoints } from "../../base/json-text.ts";
import { statOrNull } from "../../base/stat.ts";

/** The files in a folder and below, as sorted paths within it. Links to folders are not followed. */
export function filesUnder(folder: string): string[] {
  const entries = [...Deno.readDirSync(folder)].sort((a, b) => compareCodePoints(a.name, b.name));
  const files = entries.filter(({ name, isFile, isSymlink }) =>
    isFile || isSymlink && statOrNull(`${folder}/${name}`)?.isFile
  );
  const below = entries.filter(({ isDirectory }) => isDirectory)
    .flatMap(({ name }) => filesUnder(`${folder}/${name}`).map((path) => `${name}/${path}`));
  return [...files.map(({ name }) => name), ...below];
}

/** A file's name with no folder, extension or `.gz` and the like: the name that its table gets. */
export function stemOf(path: string): string {
  const name = path.split(Deno.build.os === "windows" ? /[\\/]/ : "/").at(-1)!;
  return name.replace(/(?<=.)\.(gz|zst|zip)$/i, "").replace(/(?<=.)\.[^.]+$/, "");
}
