import assert from "node:assert/strict";
import { projectFile } from "../helpers/release.ts";
import { test } from "../helpers/workdir.ts";

test("it gives the terms of all that is carried, and not of what only tests use", (dir) => {
  const text = dir.ok(["licenses"]);
  const sections = text.split(/^(.+)\n={10,}\n\n/m).slice(1);
  const termsOf = (start) => sections[sections.findIndex((part) => part.startsWith(start)) + 1];
  const { specifiers } = JSON.parse(projectFile("deno.lock"));
  const yaml = Object.keys(specifiers).find((name) => name.startsWith("npm:yaml@"));
  assert.match(termsOf(`yaml ${specifiers[yaml]} `), /^Copyright.*\n\nPermission to use/);
  // One that only a worker loads, one that another needs, and one without a licence file.
  for (const name of ["Deno ", "hono ", "xmlchars ", "saxes "]) {
    assert.match(termsOf(name), /Copyright[^]*Permission/, name);
  }
  assert.match(text, /^SQLite \(public domain\)$/m);
  assert.doesNotMatch(text, /^(fast-check|playwright-core) /m);
});
