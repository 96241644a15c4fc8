// Checks what can be checked of `deno task compile` without its runtime, which is a download:
// given a stand-in for the runtime, it must embed every file that the program can load.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { bundleInto } from "./bundle.ts";
import { compileBundle } from "./compile.ts";
import { checkGlibcFloor } from "./glibc.ts";
import { filesIn, runScript, scratchFolder } from "./tools.ts";

/** The bundler also writes parts for the imports of code that it then drops as unused. */
function neededFiles(folder: string): string[] {
  const files = filesIn(folder);
  const needed = new Set(files.filter((name) => /^main\.js$|^sqlite/.test(name)));
  for (const user of needed) {
    const code = Deno.readTextFileSync(join(folder, user));
    for (const name of files) if (code.includes(`"./${name}"`)) needed.add(name);
  }
  return [...needed];
}

runScript(() => {
  using app = scratchFolder();
  using scratch = scratchFolder();
  const library = bundleInto(app.path);
  if (Deno.build.os === "linux") checkGlibcFloor(library);
  const output = join(scratch.path, "strata.exe");
  Deno.env.set("DENORT_BIN", Deno.execPath());
  compileBundle(app.path, output);
  const executable = Buffer.from(Deno.readFileSync(output));
  const files = neededFiles(app.path);
  const missing = files.filter((name) =>
    executable.lastIndexOf(Deno.readFileSync(join(app.path, name))) === -1
  );
  if (missing.length > 0) throw new StrataError(`Not embedded: ${missing.join(", ")}.`);
  console.log(`All ${files.length} files that the program can load are embedded.`);
});
