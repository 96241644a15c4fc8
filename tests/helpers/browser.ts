// Tests in headless Chromium. Where there is none on PATH, they are reported as ignored.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "./workdir.ts";

const CHROMIUM = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => Deno.env.get("PATH").split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

/** Keep the browser from contacting anything but the site. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export async function launchBrowser() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
}

/**
 * A test that gets a Workdir and `open(url, contextOptions)`, which gives a Playwright page. It
 * fails if a page's script throws, opens a dialog or breaks the content security policy.
 */
export function browserTest(name, body) {
  const options = { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false };
  test(name, async (dir) => {
    const browser = await launchBrowser();
    const problems = [];
    try {
      await body(dir, async (url, contextOptions) => {
        const page = await browser.newPage(contextOptions);
        page.on("pageerror", (error) => problems.push(error.message));
        page.on("dialog", (dialog) => problems.push(dialog.message()) && dialog.dismiss());
        page.on("console", (message) => {
          if (message.text().includes("Content Security Policy")) problems.push(message.text());
        });
        await page.goto(url);
        return page;
      });
    } finally {
      await browser.close();
    }
    assert.deepEqual(problems, []);
  }, options);
}

/** What axe-core finds wrong with a page as it is now, one line for each rule. */
export async function accessibilityFaults(page) {
  await page.evaluate((await import("axe-core")).default.source);
  const { violations } = await page.evaluate("axe.run()");
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
