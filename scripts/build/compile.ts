// deno task compile [OUTPUT]: the executable that is released, made with `deno compile`.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { bundleInto } from "./bundle.ts";
import { deno, EXECUTABLE, runScript, scratchFolder } from "./tools.ts";

export function compileExecutable(output: string): void {
  // Outside the checkout, so that none of its settings or npm packages are embedded a second time.
  using app = scratchFolder();
  bundleInto(app.path);
  const workers = readdirSync(app.path).filter((name) => name.endsWith("-worker.js"));
  deno([
    ...["compile", "--allow-all", "--no-check", "--no-config", "--no-lock", "--output", output],
    ...[...workers, "sqlite"].flatMap((name) => ["--include", name]),
    join(app.path, "main.js"),
  ], app.path);
}

if (import.meta.main) runScript(() => compileExecutable(resolve(Deno.args[0] ?? EXECUTABLE)));
