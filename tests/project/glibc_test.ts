// The oldest glibc that a build runs with.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { checkGlibcFloor, linkForOldGlibc } from "../../scripts/build/glibc.ts";
import { isInstalled } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

const SOURCE = `
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
void *kept[] = { dlopen, pthread_create, lstat, fstat, strtol };
double size_to_the(const char *path, double power) {
  struct stat facts;
  return stat(path, &facts) ? -1 : pow(facts.st_size, power);
}`;

test("the system's compiler reaches the floor, and the check sees what does not", (dir) => {
  dir.write("a.c", SOURCE);
  assert.equal(dir.exec(["cc", "-fPIC", "-c", "a.c"]).stderr, "");
  linkForOldGlibc(["cc", "-shared", "-fPIC"], { folder: dir.root, object: "a.o", output: "a.so" });
  checkGlibcFloor(dir.path("a.so"));
  const library = Deno.dlopen(dir.path("a.so"), {
    size_to_the: { parameters: ["buffer", "f64"], result: "f64" },
  });
  const squared = (name) => library.symbols.size_to_the(Buffer.from(`${dir.path(name)}\0`), 2);
  assert.deepEqual([squared("a.c"), squared("missing")], [SOURCE.length ** 2, -1]);
  library.close();

  // A library of our own stands in for a glibc of the future.
  dir.write("versions", "GLIBC_2.99 { *; };");
  dir.write("b.c", "double size_to_the(); void *user = size_to_the;");
  dir.exec(["cc", "-shared", "-fPIC", "a.c", "-Wl,--version-script=versions", "-o", "new.so"]);
  dir.exec(["cc", "-shared", "-fPIC", "b.c", "new.so", "-o", "b.so"]);
  assert.throws(() => checkGlibcFloor(dir.path("b.so")), /needs glibc 2\.99.*2\.28/);
}, { ignore: Deno.build.os !== "linux" || !isInstalled("cc") });
