// From the paths that the user gave to the CSV files that they stand for.
import { messageOf, StrataError, UsageError } from "../../base/errors.ts";
import { statOrNull } from "../../base/stat.ts";
import { filesUnder, stemOf } from "../../formats/read/folder.ts";
import { Source } from "../../formats/read/source.ts";
import { TemporaryFile } from "../../formats/read/temporary-file.ts";
import { Rereadable } from "../../formats/rereadable.ts";
import { foldName } from "../../sqlite/quote.ts";

const URL_START = /^(https?|file):\/\//i;

export interface CsvFile {
  /** The name of its table, unless one is given. No two files have the same. */
  name: string;
  /** How messages refer to it. */
  path: string;
  /** Zero for a pipe. */
  size: number;
  /** It can be opened again by its path. */
  isOnDisk?: boolean;
  fromStart(): string | Source;
}

/** Find the files of paths, folders, patterns and URLs. `cleanup` gets what must be closed. */
export async function findCsvFiles(
  words: readonly string[],
  cleanup: DisposableStack,
): Promise<CsvFile[]> {
  const files: CsvFile[] = [];
  for (const word of words) {
    if (URL_START.test(word)) files.push(await download(word, cleanup));
    else for (const path of await matches(word)) files.push(...filesAt(path, cleanup));
  }
  if (files.length === 0) throw new StrataError(`There are no CSV files in ${words.join(", ")}.`);
  const taken = new Set<string>();
  for (const file of files) {
    const { name } = file;
    for (let i = 1; taken.has(foldName(file.name)); i++) file.name = `${name}-${i}`;
    taken.add(foldName(file.name));
  }
  return files;
}

/** Patterns arrive unexpanded when they are quoted, and from the shells of Windows. */
async function matches(word: string): Promise<string[]> {
  if (word === "-" || statOrNull(word)) return [word];
  const paths = /[*?[]/.test(word) ? (await import("node:fs")).globSync(word).sort() : [];
  if (paths.length === 0) throw new UsageError(`Path '${word}' does not exist.`);
  return paths;
}

function filesAt(path: string, cleanup: DisposableStack): CsvFile[] {
  const info = path === "-" ? null : statOrNull(path);
  if (info?.isFile) {
    return [{
      name: stemOf(path),
      path,
      size: info.size,
      isOnDisk: true,
      fromStart: () => path,
    }];
  }
  if (!info?.isDirectory) {
    const pipe = cleanup.use(new Rereadable(path));
    const [name, shown] = path === "-" ? ["stdin", "standard input"] : [stemOf(path), path];
    return [{ name, path: shown, size: 0, fromStart: () => pipe.fromStart() }];
  }
  // macOS leaves a `._name.csv` that is not CSV beside each file on a foreign disk.
  return filesUnder(path).filter((inner) => /(^|\/)(?!\._)[^/]*\.csv(\.gz)?$/i.test(inner))
    .map((inner) => {
      const [file] = filesAt(`${path.replace(/\/$/, "")}/${inner}`, cleanup);
      const folder = inner.slice(0, inner.lastIndexOf("/") + 1) || "./";
      return { ...file, name: folder + file.name };
    });
}

async function download(address: string, cleanup: DisposableStack): Promise<CsvFile> {
  const copy = cleanup.use(new TemporaryFile());
  // Passwords and signed queries stay out of messages, which often end up in CI logs.
  const path = address.replace(/\/\/[^/]*@/, "//").replace(/[?#].*/s, "");
  try {
    const response = await fetch(address);
    if (!response.ok) {
      await response.body?.cancel();
      throw new Error(`the server answered ${response.status} ${response.statusText}`);
    }
    for await (const chunk of response.body ?? []) copy.write(chunk);
  } catch (error) {
    const reason = messageOf(error instanceof Error && error.cause || error);
    throw new StrataError(`Cannot download ${path}: ${reason.replaceAll(address, path)}`);
  }
  const { pathname, hostname } = new URL(address);
  const { size } = copy.file.statSync();
  return {
    name: stemOf(pathname) || hostname,
    path,
    size,
    fromStart: () => Source.over(copy.file),
  };
}
