// deno task package [OUTPUT]: the executable for machines where `deno compile` cannot download its
// runtime. It is launcher.sh followed by an archive of this Deno and the bundled program.
import { join, resolve } from "node:path";
import { messageOf, StrataError } from "../../src/base/errors.ts";
import { VERSION } from "../../src/base/version.ts";
import { LAUNCHER_SETTINGS } from "../../src/cli/launch.ts";
import { bundleInto } from "./bundle.ts";
import { checkGlibcFloor } from "./glibc.ts";
import launcher from "./launcher.sh" with { type: "text" };
import {
  EXECUTABLE,
  filesIn,
  run,
  runScript,
  scratchFolder,
  sha256,
  V8_FLAGS,
  writeExecutable,
} from "./tools.ts";

/** @param target for another processor: its Deno, and a C compiler */
export function packageExecutable(
  output: string,
  target?: { runtime: string; compiler: string },
): void {
  if (Deno.build.os === "windows") {
    throw new StrataError("The packaged file needs a Unix shell. Use `deno task compile`.");
  }
  using app = scratchFolder();
  const library = bundleInto(app.path, target?.compiler);
  const runtime = target?.runtime ?? Deno.execPath();
  Deno.copyFileSync(runtime, join(app.path, "strata"));
  Deno.chmodSync(join(app.path, "strata"), 0o755);
  try {
    if (Deno.build.os === "linux") [library, runtime].forEach(checkGlibcFloor);
  } catch (error) {
    // The file still runs on this machine.
    console.error(`Warning: ${messageOf(error)}`);
  }
  const archive = run(["tar", "-czf", "-", ...filesIn(app.path)], app.path);
  const header = launcher
    .replace("@BUILD@", `${VERSION}-${contentHash(app.path).slice(0, 16)}`)
    .replace("@SETTINGS@", LAUNCHER_SETTINGS.join(" "))
    .replace("@V8_FLAGS@", V8_FLAGS)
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
