// The text of `strata licenses`: the terms of all that an executable carries.
import { join } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { VERSION } from "../../src/base/version.ts";
import isc from "./licenses/ISC.txt" with { type: "text" };
import mit from "./licenses/MIT.txt" with { type: "text" };
import { deno, filesIn, ROOT } from "./tools.ts";

/** For what names its licence, and does not include it. */
const STANDARD_TEXTS: Record<string, string> = { ISC: isc, MIT: mit };

/** What deno.lock resolves to, by `name@version`. */
type Packages = Record<string, { name: string; dependencies: string[]; localPath: string }>;

export function collectNotices(): string {
  const sections = [
    [`strata ${VERSION} (Apache-2.0)`, Deno.readTextFileSync(join(ROOT, "LICENSE"))],
    [
      `Deno ${Deno.version.deno} (MIT)`,
      `Copyright 2018-2026 the Deno authors\n\n${mit}\n` +
      `Deno contains V8 ${Deno.version.v8} and other libraries, each under its own terms. Its\n` +
      `source lists them: https://github.com/denoland/deno/tree/v${Deno.version.deno}`,
    ],
    [
      "SQLite (public domain)",
      "Its authors have given up their copyright: https://sqlite.org/copyright.html",
    ],
    ...bundledPackages().map(([id, folder]) => packageNotice(id, folder)),
  ];
  return sections.map(([title, text]) =>
    `${title}\n${"=".repeat(title.length)}\n\n${text.replace(/^\n+|\r/g, "").trimEnd()}\n`
  ).join("\n\n");
}

/** The locked packages that src/ imports, and those that they need, each with its folder. */
function bundledPackages(): [string, string][] {
  const read = (...path: string[]): string => Deno.readTextFileSync(join(ROOT, ...path));
  const locked: Packages = JSON.parse(deno(["info", "--json", "--quiet", "main.ts"])).npmPackages;
  const code = filesIn(join(ROOT, "src")).filter((path) => /\.[jt]s$/.test(path))
    .map((path) => read("src", path)).join("\n");
  const imports: Record<string, string> = JSON.parse(read("deno.json")).imports;
  const ids = new Set<string>();
  for (const [alias, specifier] of Object.entries(imports)) {
    const isUsed = new RegExp(`(from|import\\(?)\\s*"${RegExp.escape(alias)}["/]`).test(code);
    const id = specifier.replace(/^npm:/, "");
    // The lock adds the versions of a package's peers to its name.
    if (isUsed) ids.add(Object.keys(locked).find((key) => key.startsWith(`${id}_`)) ?? id);
  }
  for (const id of ids) locked[id].dependencies.forEach((needed) => ids.add(needed));
  return [...ids].sort().map((id) => [id, locked[id].localPath]);
}

function packageNotice(id: string, folder: string): [string, string] {
  const { name, version, license, author } = JSON.parse(
    Deno.readTextFileSync(join(folder, "package.json")),
  );
  const title = `${name} ${version} (${license?.type ?? license ?? "see below"})`;
  const texts = Array.from(Deno.readDirSync(folder))
    .filter((entry) => entry.isFile && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => entry.name).sort().map((file) => Deno.readTextFileSync(join(folder, file)));
  if (texts.length > 0) return [title, texts.join("\n")];
  if (author && Object.hasOwn(STANDARD_TEXTS, license)) {
    return [title, `Copyright ${author.name ?? author}\n\n${STANDARD_TEXTS[license]}`];
  }
  throw new StrataError(`${id} has no licence file. Add its text in scripts/build/notices.ts.`);
}
