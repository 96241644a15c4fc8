import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../helpers/workdir.ts";

const proseOf = (page) => Deno.readTextFileSync(join(ROOT, page)).replace(/^```[^]*?^```$/gm, "");

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  Array.from(
    proseOf(page).matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"),
  );

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

Deno.test("every link in the manual leads to a file and a heading that exist", () => {
  assert.ok(!leadsSomewhere("README.md", "docs/install.md#no-such-heading"));
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const broken = pages.filter((page) => page.endsWith(".md")).flatMap((page) =>
    Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, link]) => link)
      .filter((link) => !leadsSomewhere(page, link)).map((link) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});
