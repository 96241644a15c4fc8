// Checks what can be checked of `deno task compile` without its runtime, which is a download:
// given a stand-in for the runtime, it must embed every file of the bundle.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { bundleInto } from "./bundle.ts";
import { compileBundle } from "./compile.ts";
import { filesIn, runScript, scratchFolder } from "./tools.ts";

runScript(() => {
  using app = scratchFolder();
  using scratch = scratchFolder();
  bundleInto(app.path);
  const output = join(scratch.path, "strata.exe");
  Deno.env.set("DENORT_BIN", Deno.execPath());
  compileBundle(app.path, output);
  const executable = Buffer.from(Deno.readFileSync(output));
  const files = filesIn(app.path);
  const missing = files.filter((name) =>
    executable.lastIndexOf(Deno.readFileSync(join(app.path, name))) === -1
  );
  if (missing.length > 0) throw new StrataError(`Not embedded: ${missing.join(", ")}.`);
  console.log(`All ${files.length} files of the bundle are embedded.`);
});
