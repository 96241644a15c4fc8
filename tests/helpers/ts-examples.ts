// Type-checks and runs the TypeScript examples of the manual and of JSDoc comments.
//
// Every export of the library is in scope, and each example starts in an empty folder. A statement
// that is followed by `// => value` must equal that value, and by `// throws Name` must throw.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./workdir.ts";

const LIBRARY = pathToFileURL(join(ROOT, "src/mod.ts")).href;
const CONFIG = join(ROOT, "deno.json");
const BLOCK = /^```ts\n([^]*?)^```$/gm;
/** A statement starts in the first column; its further lines are indented, or close a bracket. */
const EXPECTATION =
  /^([^\s/})\]].*(?:\n[ })\]].*)*?);\s*\/\/ (=>|throws) (.*(?:\n\/\/ {2,}.*)*)$/gm;

function blocksOf(text) {
  return Array.from(text.matchAll(BLOCK), (match) => match[1]);
}

/** A page's examples. The blocks under one `##` heading are one program. */
export function markdownExamples(path) {
  return Deno.readTextFileSync(join(ROOT, path)).split(/^(?=## )/m)
    .map((section) => ({
      name: `${path}: ${section.split("\n")[0]}`,
      code: blocksOf(section).join("\n"),
    }))
    .filter(({ code }) => code !== "");
}

/** The examples in a source file's JSDoc comments. Each block is a program. */
export function jsDocExamples(path) {
  const comments = Deno.readTextFileSync(join(ROOT, path)).match(/\/\*\*[^]*?\*\//g) ?? [];
  return comments.flatMap((comment) => blocksOf(comment.replace(/^ *\* ?/gm, "")))
    .map((code, i) => ({ name: `${path}: example ${i + 1}`, code }));
}

/** The library's exports, as `deno doc` describes them. */
export function libraryExports(dir) {
  const result = dir.exec([Deno.execPath(), "doc", "-q", "--json", LIBRARY]);
  assert.equal(result.code, 0, result.stderr);
  return JSON.parse(result.stdout).nodes[LIBRARY].symbols;
}

function programOf(code, names) {
  const body = code.replace(/^import [^;]*"(@strata\/strata|node:assert\/strict)";$/gm, "")
    .replace(
      EXPECTATION,
      (_, statement, kind, expected) =>
        kind === "throws"
          ? `await assert.rejects(async () => ${statement}, ${expected});`
          : `assert.deepEqual<unknown>(${statement}, ${expected.replace(/^\/\//gm, "")});`,
    );
  assert.doesNotMatch(body, /\/\/ (=>|throws) /, "an expectation follows no statement");
  return `import assert from "node:assert/strict";\n` +
    `import { ${names.join(", ")} } from "${LIBRARY}";\n${body}`;
}

/** Run examples in one process. `setup` is a shell script that fills each one's folder first. */
export async function runExamples(dir, examples, { setup } = {}) {
  assert.ok(examples.length > 0, "there are no examples");
  const values = await import(LIBRARY);
  const names = libraryExports(dir).map(({ name }) => name in values ? name : `type ${name}`);
  const steps = examples.map(({ name, code }, i) => {
    dir.write(`${i}/example.ts`, programOf(code, names));
    if (setup) assert.equal(dir.exec(["sh", "-ec", setup], { cwd: `${i}` }).code, 0);
    return `console.error(${JSON.stringify(name)});\n` +
      `Deno.chdir(${JSON.stringify(dir.path(`${i}`))});\nawait import("./${i}/example.ts");\n`;
  });
  dir.write("all.ts", steps.join(""));
  const result = dir.exec([Deno.execPath(), "run", "-A", "-q", "--check", "-c", CONFIG, "all.ts"]);
  assert.equal(result.code, 0, result.stderr);
}
