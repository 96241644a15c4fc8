// deno task install [FOLDER]: build the executable and put it on the PATH.
import { homedir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { shellWord } from "../../src/base/wording.ts";
import { compileExecutable } from "./compile.ts";
import { packageExecutable } from "./package.ts";
import { EXECUTABLE, runScript } from "./tools.ts";

const onPath = (Deno.env.get("PATH") ?? "").split(delimiter).map((folder) => resolve(folder));

/** The first of the usual folders that is on the PATH and ours to write in. */
function defaultFolder(): string {
  const personal = [join(homedir(), ".local", "bin"), join(homedir(), "bin")];
  const usual = [...personal, ...Deno.uid() === 0 ? ["/usr/local/bin"] : []];
  return usual.find((folder) => onPath.includes(folder)) ?? usual.at(Deno.uid() === 0 ? -1 : 0)!;
}

runScript(() => {
  // Tasks run in the project's folder, but the user names a folder from where they stand.
  const folder = resolve(Deno.env.get("INIT_CWD") ?? ".", Deno.args[0] ?? defaultFolder());
  const build = Deno.build.os === "windows" ? compileExecutable : packageExecutable;
  build(join(folder, basename(EXECUTABLE)));
  if (!onPath.includes(folder)) {
    const how = Deno.build.os === "windows"
      ? `$env:Path += ";${folder}"`
      : `export PATH=${shellWord(folder)}:$PATH`;
    console.error(`That folder is not on your PATH. Add it: ${how}`);
  }
});
