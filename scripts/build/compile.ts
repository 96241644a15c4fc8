// deno task compile [OUTPUT]: the executable that is released, made with `deno compile`.
import { join, resolve } from "node:path";
import { bundleInto } from "./bundle.ts";
import { checkGlibcFloor } from "./glibc.ts";
import { deno, EXECUTABLE, filesIn, runScript, scratchFolder, V8_FLAGS } from "./tools.ts";

export function compileExecutable(output: string): void {
  // Outside the checkout, so that none of its settings or npm packages are embedded a second time.
  using app = scratchFolder();
  const library = bundleInto(app.path);
  compileBundle(app.path, output);
  if (Deno.build.os === "linux") [library, output].forEach(checkGlibcFloor);
  console.error(`Wrote ${output}`);
}

export function compileBundle(folder: string, output: string): void {
  const workers = filesIn(folder).filter((name) => name.endsWith("-worker.js"));
  deno([
    ...["compile", "--quiet", "--allow-all", "--no-check", "--no-config", "--no-lock"],
    ...[...workers, "sqlite"].flatMap((name) => ["--include", name]),
    `--v8-flags=${V8_FLAGS}`,
    ...["--output", output, join(folder, "main.js")],
  ], folder);
}

if (import.meta.main) runScript(() => compileExecutable(resolve(Deno.args[0] ?? EXECUTABLE)));
