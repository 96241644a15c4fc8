// What the build scripts share: folders, hashes and running other programs.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { StrataError } from "../../src/base/errors.ts";

export const ROOT: string = fileURLToPath(new URL("../../", import.meta.url));
export const EXECUTABLE: string = join(
  ROOT,
  "dist",
  Deno.build.os === "windows" ? "strata.exe" : "strata",
);

/** Left alone, V8 lets garbage grow to several times what is in use, and gives up at 4 GB. */
export const V8_FLAGS =
  "--max-semi-space-size=8,--heap-growing-percent=30,--max-old-space-size=16000";

export function sha256(...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}

/** The files under a folder, as sorted paths from it. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => Deno.statSync(join(folder, path)).isFile).sort();
}

export class MissingProgramError extends StrataError {}

/** Run a program to its end and return its stdout. Its stderr is shown. */
export function run([program, ...args]: string[], cwd = ROOT): Uint8Array {
  try {
    const { success, code, stdout } = new Deno.Command(program, { args, cwd, stderr: "inherit" })
      .outputSync();
    if (success) return stdout;
    throw new StrataError(`${program} ${args[0]} failed with exit code ${code}.`);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new MissingProgramError(`${program} is not installed.`);
  }
}

export function runForText(command: string[], cwd = ROOT): string {
  return new TextDecoder().decode(run(command, cwd));
}

/** Run the Deno that runs this script, which need not be on the PATH. */
export function deno(args: string[], cwd = ROOT): string {
  return runForText([Deno.execPath(), ...args], cwd);
}

/** Through Deno's npm client, which follows the user's registry settings and runs no scripts. */
export function npmPackageFolder(id: string): string {
  const info = deno(["info", "--json", "--no-config", "--no-lock", `npm:${id}`]);
  return JSON.parse(info).npmPackages[id].localPath;
}

/** A folder, in `parent` or else the system's place for them, that goes at the end of its scope. */
export function scratchFolder(parent?: string): Disposable & { path: string } {
  if (parent) Deno.mkdirSync(parent, { recursive: true });
  const path = Deno.realPathSync(Deno.makeTempDirSync({ dir: parent, prefix: "strata-build-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** By a rename, so that a copy that is running is not disturbed. */
export function writeExecutable(path: string, ...parts: Uint8Array[]): void {
  using scratch = scratchFolder(dirname(path));
  const draft = join(scratch.path, "draft");
  for (const part of parts) Deno.writeFileSync(draft, part, { append: true, mode: 0o755 });
  Deno.renameSync(draft, path);
}

/** Run a script's body, showing expected failures without a stack trace. */
export function runScript(body: () => void): void {
  try {
    body();
  } catch (error) {
    if (!(error instanceof StrataError || error instanceof Deno.errors.PermissionDenied)) {
      throw error;
    }
    console.error(`Error: ${error.message}`);
    Deno.exit(1);
  }
}
