// The rules of docs/architecture.md.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "../helpers/workdir.ts";

/** From the top. A file may import from its own layer and from those after it. */
const LAYERS =
  "commands cli mod.ts web scrape history search diffable scripting api loading tables formats git sqlite base"
    .split(" ");

const sources = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts")).map((name) => {
    const path = name.replaceAll("\\", "/");
    const text = Deno.readTextFileSync(join(ROOT, "src", path));
    return { path, code: text.replace(/^\s*(\/\/.*|\/\*[^]*?\*\/)/gm, "") };
  });

const layerOf = (path) => path.split("/")[0];

/** Pairs of a file and what it imports, types and workers too. */
const imports = sources.flatMap(({ path, code }) =>
  [...code.matchAll(/(?:from |import\(?\s*|new URL\()"(\.[^"]*\/[^"]+)"/g)]
    .map(([, specifier]) => [path, posix.join(posix.dirname(path), specifier)])
    .filter(([from, to]) => from !== to)
);

function circleIn(edges) {
  const targets = Map.groupBy(edges, ([from]) => from);
  const cleared = new Set();
  const search = (node, trail) => {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [, to] of targets.get(node) ?? []) {
      const circle = search(to, [...trail, node]);
      if (circle) return circle;
    }
    cleared.add(node);
  };
  return targets.keys().map((node) => search(node, [])).find(Boolean);
}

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
  const upward = imports
    .filter(([from, to]) => LAYERS.indexOf(layerOf(to)) < LAYERS.indexOf(layerOf(from)));
  assert.deepEqual(upward, []);
});

Deno.test("no file imports itself by way of others", () => {
  assert.deepEqual(circleIn([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
  assert.equal(circleIn(imports), undefined);
});

Deno.test("the sub-folders of a layer have one direction", () => {
  const between = imports.map((paths) => paths.map((path) => posix.dirname(path)))
    .filter(([from, to]) => !`${from}/`.startsWith(`${to}/`) && !to.startsWith(`${from}/`));
  assert.equal(circleIn(between), undefined);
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
  assert.deepEqual(filesOutside([], pattern).sort(), [
    "sqlite/library.ts",
    "web/browser-modules.ts",
  ]);
});
