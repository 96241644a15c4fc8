import assert from "node:assert/strict";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import {
  jsDocExamples,
  libraryExports,
  markdownExamples,
  runExamples,
} from "../helpers/ts-examples.ts";
import { ROOT, test } from "../helpers/workdir.ts";

const API = "src/api";

test("every export of the library has JSDoc", (dir) => {
  const bare = libraryExports(dir).filter(({ declarations }) => !declarations[0].jsDoc?.doc);
  assert.deepEqual(bare.map(({ name }) => name), []);
});

test("the examples in the library's JSDoc and manual are right", async (dir) => {
  const files = new Set([
    "src/mod.ts",
    ...Array.from(Deno.readDirSync(ROOT + API), ({ name }) => `${API}/${name}`),
    ...libraryExports(dir)
      .map(({ declarations }) => relative(ROOT, fileURLToPath(declarations[0].location.filename))),
  ]);
  await runExamples(dir, [
    ...[...files].flatMap(jsDocExamples),
    ...["docs/library.md", "docs/migrations.md"].flatMap(markdownExamples),
  ]);
});
