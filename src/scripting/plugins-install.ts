// Adding and removing plugins. The list changes last, so a failure leaves things as they were.
import { basename, join, parse, relative, resolve } from "node:path";
import { messageOf, StrataError } from "../base/errors.ts";
import { configFolder } from "../base/user-folders.ts";
import { statOrNull } from "../base/stat.ts";
import { didYouMean, shellWord } from "../base/wording.ts";
import { type InstalledPlugin, installedPlugins, saveInstalledPlugins } from "./plugins-list.ts";
import { importPlugin } from "./plugins.ts";

export interface InstallOptions {
  /** Load it from where it is, so that changes to it count at once. */
  editable?: boolean;
  /** Replace a plugin of the same name that came from somewhere else. */
  upgrade?: boolean;
}

/** A plugin that has been found, and how to get it into a folder. */
interface Candidate extends InstalledPlugin {
  copyTo(folder: string): void | Promise<void>;
}

const MODULE_FILE = /\.m?[jt]s$/;
const USUAL_MODULES = ["plugin", "mod", "index"]
  .flatMap((stem) => ["js", "mjs", "ts"].map((ending) => `${stem}.${ending}`));
const NOT_COPIED = new Set([".git", "node_modules"]);
const DOWNLOAD_MS = 60_000;

/** Install a module, a folder that holds one, or a module at a URL. Its code is run, to check it. */
export async function installPlugin(
  source: string,
  { editable = false, upgrade = false }: InstallOptions = {},
): Promise<InstalledPlugin> {
  const isUrl = /^https?:\/\//i.test(source);
  if (isUrl && editable) throw new StrataError("A plugin at a URL cannot be editable.");
  const { copyTo, ...plugin } = isUrl ? atUrl(source) : onDisk(source);
  const previous = installedPlugins().find(({ name }) => name === plugin.name);
  if (previous && previous.source !== plugin.source && !upgrade) {
    throw new StrataError(
      `A plugin named "${plugin.name}" is installed already, from ${previous.source}. ` +
        "Use --upgrade to replace it.",
    );
  }
  Deno.mkdirSync(copiesFolder(), { recursive: true });
  try {
    if (!editable) {
      plugin.copy = basename(
        Deno.makeTempDirSync({ dir: copiesFolder(), prefix: `${plugin.name}-` }),
      );
      await copyTo(join(copiesFolder(), plugin.copy));
    } else if (Deno.statSync(plugin.source).isFile) plugin.module = plugin.source;
    else plugin.module = join(plugin.source, plugin.module);
    await importPlugin(plugin);
    const list = installedPlugins().map((other) => other.name === plugin.name ? plugin : other);
    saveInstalledPlugins(previous ? list : [...list, plugin]);
  } catch (error) {
    removeCopy(plugin);
    throw new StrataError(`${source} was not installed. ${messageOf(error)}`, { cause: error });
  }
  if (previous) removeCopy(previous);
  return plugin;
}

export function requireInstalled(name: string): InstalledPlugin {
  const plugin = installedPlugins().find((plugin) => plugin.name === name);
  if (plugin) return plugin;
  const hint = didYouMean(name, installedPlugins().map((plugin) => plugin.name));
  throw new StrataError(`No plugin named "${name}" is installed.${hint}`);
}

/** The source of an editable plugin is left where it is. */
export function uninstallPlugin(name: string): void {
  const plugin = requireInstalled(name);
  saveInstalledPlugins(installedPlugins().filter((other) => other !== plugin));
  removeCopy(plugin);
}

function copiesFolder(): string {
  const folder = configFolder();
  if (folder !== undefined) return join(folder, "plugins");
  throw new StrataError("There is no home folder to keep plugins in. Set STRATA_CONFIG_DIR.");
}

function removeCopy({ copy }: InstalledPlugin): void {
  if (copy === undefined || !statOrNull(join(copiesFolder(), copy))) return;
  Deno.removeSync(join(copiesFolder(), copy), { recursive: true });
}

function safeName(name: string): string {
  return name.replace(/[^\w.-]+/g, "-").replace(/^[.-]+/, "") || "plugin";
}

function onDisk(given: string): Candidate {
  const source = resolve(given);
  const found = statOrNull(source);
  if (found?.isDirectory) return inFolder(source);
  if (!found || !MODULE_FILE.test(source)) {
    throw new StrataError(
      `${shellWord(given)} ${found ? "is not a module" : "does not exist"}. A plugin is a ` +
        "JavaScript or TypeScript file, a folder that holds one, or such a file's URL.",
    );
  }
  const { name, base } = parse(source);
  const copyTo = (folder: string): void => Deno.copyFileSync(source, join(folder, base));
  return { name: safeName(name), source, module: base, copyTo };
}

function inFolder(source: string): Candidate {
  const { name, version, exports, main } = manifestOf(source);
  const named = [exports, (exports as Record<string, unknown> | undefined)?.["."], main];
  const module = [...named, ...USUAL_MODULES].find((file): file is string =>
    typeof file === "string" && !relative(source, resolve(source, file)).startsWith("..") &&
    statOrNull(join(source, file))?.isFile === true
  );
  if (module === undefined) {
    throw new StrataError(
      `${source} holds no plugin. It needs a plugin.js, mod.ts or index.js, ` +
        'or a package.json whose "exports" names the module.',
    );
  }
  return {
    name: safeName(typeof name === "string" ? name : basename(source)),
    version: typeof version === "string" ? version : undefined,
    source,
    module,
    copyTo: (folder) => copyFolder(source, folder),
  };
}

function manifestOf(folder: string): Record<string, unknown> {
  const path = ["package.json", "deno.json"].map((file) => join(folder, file)).find(statOrNull);
  try {
    return path === undefined ? {} : { ...JSON.parse(Deno.readTextFileSync(path)) };
  } catch (error) {
    throw new StrataError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

function copyFolder(from: string, to: string): void {
  for (const entry of [...Deno.readDirSync(from)]) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    // The configuration folder may lie inside the one that is being copied.
    if (NOT_COPIED.has(entry.name) || source === copiesFolder()) continue;
    if (entry.isDirectory) {
      Deno.mkdirSync(target);
      copyFolder(source, target);
    } else if (statOrNull(source)?.isFile) Deno.copyFileSync(source, target);
  }
}

function atUrl(source: string): Candidate {
  const url = URL.parse(source);
  if (!url) throw new StrataError(`${source} is not a valid URL.`);
  const { name, ext } = parse(url.pathname);
  const module = `plugin${MODULE_FILE.test(ext) ? ext : ".js"}`;
  const copyTo = async (folder: string): Promise<void> =>
    Deno.writeFileSync(join(folder, module), await download(url));
  return { name: safeName(name), source, module, copyTo };
}

/** Follows redirects itself, to hold each step to the same rule. */
async function download(url: URL, redirectsLeft = 10): Promise<Uint8Array> {
  if (url.protocol !== "https:" && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname)) {
    throw new StrataError("Code is fetched only over https, since http can be altered on its way.");
  }
  const response = await fetch(url, {
    redirect: "manual",
    signal: AbortSignal.timeout(DOWNLOAD_MS),
  });
  const [bytes, location] = [await response.bytes(), response.headers.get("location")];
  if (response.ok) {
    if (!response.headers.get("content-type")?.startsWith("text/html")) return bytes;
    throw new StrataError("That is a web page. Give the address of the raw file.");
  }
  if (location && redirectsLeft > 0) {
    return await download(new URL(location, url), redirectsLeft - 1);
  }
  throw new StrataError(`The server answered ${response.status} ${response.statusText}.`);
}
