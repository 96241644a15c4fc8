// deno task test:arm64 [REPOSITORY FILE OPTION...]: builds the package for Linux arm64 on an x64
// machine, and runs the demo with it under qemu. Given a history, it must import as it does here.
// It needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { packageExecutable } from "./package.ts";
import {
  deno,
  npmPackageFolder,
  ROOT,
  run,
  runForText,
  runScript,
  scratchFolder,
  writeExecutable,
} from "./tools.ts";

const OUTPUT = join(ROOT, "dist", "strata-linux-arm64");
const LIBRARIES = "/usr/aarch64-linux-gnu";
const FROM_SOURCE = [Deno.execPath(), "run", "-A", "--quiet", join(ROOT, "main.ts")];

/** The same file, but for one word: the kernel knows nothing of qemu, so the launcher must. */
function underQemu(output: string): void {
  const bytes = Buffer.from(Deno.readFileSync(OUTPUT));
  const at = bytes.indexOf("\nexec ") + "\nexec ".length;
  const qemu = Buffer.from(`qemu-aarch64 -L ${LIBRARIES} `);
  writeExecutable(output, bytes.subarray(0, at), qemu, bytes.subarray(at));
}

runScript(() => {
  if (!existsSync(join(LIBRARIES, "include"))) {
    throw new StrataError("apt-get install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross");
  }
  const runtime = join(npmPackageFolder(`@deno/linux-arm64-glibc@${Deno.version.deno}`), "deno");
  packageExecutable(OUTPUT, { runtime, compiler: "aarch64-linux-gnu-gcc" });
  using scratch = scratchFolder();
  const strata = join(scratch.path, "strata");
  underQemu(strata);
  // The package unpacks into the scratch folder, while Deno keeps its own cache.
  Deno.env.set("DENO_DIR", JSON.parse(deno(["info", "--json"])).denoDir);
  Deno.env.set("XDG_CACHE_HOME", scratch.path);
  Deno.env.set("STRATA_BIN", strata);
  console.log(deno(["run", "-A", "scripts/demo.ts", join(scratch.path, "demo")]));
  if (Deno.args.length === 0) return;
  const [repo, ...words] = Deno.args;
  const place = ["--repo", resolve(Deno.env.get("INIT_CWD") ?? ".", repo)];
  const [emulated, native] = [[strata], FROM_SOURCE].map((program, i) => {
    const database = join(scratch.path, `${i}.db`);
    run([...program, "history", database, ...words, ...place]);
    // Sorted, because a slow import saves more often, and may then make its views in another order.
    return runForText([...FROM_SOURCE, "dump", database]).split("\n").sort().join("\n");
  });
  if (emulated !== native) throw new StrataError("The two imports differ.");
  console.log("The history is the same on both processors.");
});
