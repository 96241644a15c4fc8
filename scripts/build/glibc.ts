// A library needs the glibc that it was linked with, unless it asks for older versions of the
// functions that it calls. glibc keeps all of those, so any compiler can reach the floor.
import { join } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { runForText } from "./tools.ts";

/** RHEL 8's. The runtime itself needs a little less. */
const FLOOR = "2.28";

/** Before 2.33 these were not in the shared library. On 64-bit Linux, the kernel's struct is glibc's. */
const STAT_FUNCTIONS = `
#define _GNU_SOURCE
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
#pragma GCC visibility push(hidden)
int own_stat(const char *path, void *out) { return syscall(SYS_newfstatat, AT_FDCWD, path, out, 0); }
int own_lstat(const char *path, void *out) {
  return syscall(SYS_newfstatat, AT_FDCWD, path, out, AT_SYMLINK_NOFOLLOW);
}
int own_fstat(int file, void *out) { return syscall(SYS_fstat, file, out); }
`;

/** Named in full, because a new glibc has merged them into libc and would leave them out. */
const LIBRARIES = ["-Wl,--no-as-needed", "-l:libm.so.6", "-l:libdl.so.2", "-l:libpthread.so.0"];

/** Link an object file in `folder`, with `command` less its inputs, for the oldest glibc possible. */
export function linkForOldGlibc(
  command: string[],
  { folder, object, output }: { folder: string; object: string; output: string },
): void {
  const [compiler] = command;
  const ask = (option: string): string => runForText([compiler, option]).trim();
  const link = (...inputs: string[]): string =>
    runForText([...command, "-o", output, ...inputs], folder);
  link(object, "-lm", "-ldl", "-lpthread");
  const tooNew = symbolsOf(join(folder, output)).filter(({ version }) => isTooNew(version));
  if (tooNew.length === 0) return;
  const older = ["libc.so.6", "libm.so.6"]
    .flatMap((name) => symbolsOf(ask(`-print-file-name=${name}`)))
    .filter(({ version }) => !isTooNew(version))
    .sort((a, b) => compareVersions(b.version, a.version));
  const renames = tooNew.flatMap(({ name }) => {
    const stat = /^([lf]?stat)(64)?$/.exec(name)?.[1];
    // Since 2.38, strtol and its like get other names, under which they also read binary.
    const found = older.find((symbol) => symbol.name === name.replace(/^__isoc23_/, ""));
    const target = stat ? `own_${stat}` : found && `${found.name}@GLIBC_${found.version}`;
    return target ? [`--redefine-sym=${name}=${target}`] : [];
  });
  runForText([ask("-print-prog-name=objcopy"), ...renames, object], folder);
  Deno.writeTextFileSync(join(folder, "stat.c"), STAT_FUNCTIONS);
  link(object, "stat.c", ...LIBRARIES);
}

/** Throws if a Linux program or library would not load with the oldest glibc that is supported. */
export function checkGlibcFloor(file: string): void {
  const needs = runForText(["readelf", "--version-info", "--wide", file]);
  const tooNew = Array.from(needs.matchAll(/Name: GLIBC_(\S+)/g), ([, version]) => version)
    .filter(isTooNew).sort(compareVersions);
  if (tooNew.length === 0) return;
  throw new StrataError(
    `${file} needs glibc ${tooNew.at(-1)}, but a release must run with ${FLOOR}. ` +
      "Name a compiler that has an older glibc in CC.",
  );
}

function symbolsOf(file: string): { name: string; version: string }[] {
  const table = runForText(["readelf", "--dyn-syms", "--wide", file]);
  return Array.from(table.matchAll(/ (\w+)@@?GLIBC_([\d.]+)/g), ([, name, version]) => {
    return { name, version };
  });
}

/** Names that are no number, such as ABI_DT_RELR, all came later. */
function isTooNew(version: string): boolean {
  return compareVersions(version, FLOOR) > 0;
}

function compareVersions(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}
