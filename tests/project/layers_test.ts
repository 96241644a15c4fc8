// The rules of docs/architecture.md.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "../helpers/workdir.ts";

/** From the top. A file may import from its own layer and from those after it. */
const LAYERS =
  "commands cli mod.ts web history search diffable scripting tables formats git sqlite base"
    .split(" ");

const sources = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts")).map((name) => {
    const path = name.replaceAll("\\", "/");
    const text = Deno.readTextFileSync(join(ROOT, "src", path));
    return { path, code: text.replace(/^\s*(\/\/.*|\/\*[^]*?\*\/)/gm, "") };
  });

const layerOf = (path) => path.split("/")[0];

function filesOutside(layers, pattern) {
  assert.ok(sources.some(({ code }) => pattern.test(code)), `${pattern} matches nothing at all`);
  return sources.filter(({ path, code }) => !layers.includes(layerOf(path)) && pattern.test(code))
    .map(({ path }) => path);
}

Deno.test("every file is in a layer", () => {
  assert.deepEqual(
    sources.map(({ path }) => path).filter((path) => !LAYERS.includes(layerOf(path))),
    [],
  );
});

Deno.test("imports point down", () => {
  const upward = sources.flatMap(({ path, code }) =>
    [...code.matchAll(/(?:from |import\(?\s*|new URL\()"(\.[^"]*\/[^"]+)"/g)]
      .map(([, specifier]) => posix.join(posix.dirname(path), specifier))
      .filter((target) => LAYERS.indexOf(layerOf(target)) < LAYERS.indexOf(layerOf(path)))
      .map((target) => `${path} imports ${target}`)
  );
  assert.deepEqual(upward, []);
});

Deno.test("only sqlite/ touches FFI", () => {
  assert.deepEqual(
    filesOutside(["sqlite"], /Deno\.(dlopen|Unsafe|Pointer)|\b(core|extra)Api\b/),
    [],
  );
});

Deno.test("only git/ starts git", () => {
  assert.deepEqual(filesOutside(["git"], /(Command|spawn|spawnSync|execFile)\(\s*"git"/), []);
});

Deno.test("only commands/ and cli/ print or exit", () => {
  const pattern = /\bconsole\.\w+\(|\b(Deno|process)\.(stdout|stderr|exit)/;
  assert.deepEqual(filesOutside(["commands", "cli"], pattern), []);
});

Deno.test("nothing needs Deno or the source tree at run time", () => {
  const pattern = /Deno\.(execPath|mainModule)|import\.meta\.(dirname|filename|resolve)/;
  assert.deepEqual(filesOutside([], pattern), ["sqlite/library.ts"]);
});
