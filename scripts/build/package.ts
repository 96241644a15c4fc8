// deno task package [OUTPUT]: the executable for machines where `deno compile` cannot download its
// runtime. It is launcher.sh followed by an archive of this Deno and the bundled program.
import { join, resolve } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { VERSION } from "../../src/base/version.ts";
import { bundleInto } from "./bundle.ts";
import launcher from "./launcher.sh" with { type: "text" };
import {
  EXECUTABLE,
  filesIn,
  run,
  runScript,
  scratchFolder,
  sha256,
  writeExecutable,
} from "./tools.ts";

export function packageExecutable(output: string): void {
  if (Deno.build.os === "windows") {
    throw new StrataError("The packaged file needs a Unix shell. Use `deno task compile`.");
  }
  using app = scratchFolder();
  bundleInto(app.path);
  Deno.copyFileSync(Deno.execPath(), join(app.path, "strata"));
  const archive = run(["tar", "-czf", "-", ...filesIn(app.path)], app.path);
  const header = launcher
    .replace("@BUILD@", `${VERSION}-${contentHash(app.path).slice(0, 16)}`)
    .replace("@ARCHIVE_LINE@", `${launcher.split("\n").length}`);
  writeExecutable(output, new TextEncoder().encode(header), archive);
  console.error(`Wrote ${output}`);
}

/** Unlike the archive, this is the same for every build of the same sources. */
function contentHash(folder: string): string {
  return sha256(
    ...filesIn(folder).flatMap((path) => [path, Deno.readFileSync(join(folder, path))]),
  );
}

if (import.meta.main) runScript(() => packageExecutable(resolve(Deno.args[0] ?? EXECUTABLE)));
