import assert from "node:assert/strict";
import { browserTest } from "../helpers/browser.ts";
import { firesHistory, MARKUP } from "../helpers/fires.ts";
import { serve } from "../helpers/site.ts";

const firstColumn = (page) => page.locator(".rows td:first-child").allInnerTexts();

/** Do something that leads to another page, and wait for that page. */
async function go(page, action) {
  await Promise.all([page.waitForEvent("load"), action()]);
}

const follow = (page, name) => go(page, () => page.getByRole("link", { name }).first().click());

browserTest("from the front page to an item's chart, and through time", async (dir, open) => {
  firesHistory(dir);
  await using site = await serve(dir, ["h.db"]);
  const page = await open(site.url);
  await follow(page, "The history of data.json");
  await page.keyboard.press("/");
  await page.keyboard.type("ridge");
  await go(page, () => page.keyboard.press("Enter"));
  await follow(page, "Ridge Fire");
  assert.ok((await page.locator(".blame").innerText()).includes(MARKUP));

  await page.getByRole("img", { name: "Chart: acres" }).focus();
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  assert.match(await page.locator("output").innerText(), /2 Jan 2024, 12:00\s+acres 250/);
  await go(page, () => page.keyboard.press("Enter"));
  assert.match(await page.locator(".changes").innerText(), /acres\s+10\s+250/);

  await page.getByLabel("To (UTC)").fill("2024-01-03T18:00");
  await go(page, () => page.getByRole("button", { name: "Compare" }).click());
  assert.match(await page.locator(".changes").innerText(), /acres\s+10\s+4000/);

  await follow(page, "As of");
  assert.deepEqual(await firstColumn(page), ["Creek Fire", "Mesa Fire"]);
  await page.getByLabel("As of (UTC)").fill("2024-01-03T18:00");
  await go(page, () => page.getByRole("button", { name: "Show" }).click());
  assert.deepEqual(await firstColumn(page), ["Ridge Fire", "Mesa Fire"]);
  await follow(page, "Earlier");
  assert.equal((await firstColumn(page)).length, 3);
  await go(page, () => page.locator(".plot").click({ position: { x: 50, y: 40 } }));
  assert.deepEqual(await firstColumn(page), ["Ridge Fire", "Creek Fire"]);

  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  const light = await background();
  await page.getByRole("button", { name: "light and dark" }).click();
  await page.reload();
  assert.notEqual(await background(), light);

  const phone = await open(site.url, { viewport: { width: 360, height: 740 }, hasTouch: true });
  for (const path of ["", "/items/1", "/as-of?_facet=county", "/diff?from=first", "/commits"]) {
    await phone.goto(`${site.url}/h/-/history/item${path}`);
    assert.equal(await phone.evaluate("document.documentElement.scrollWidth"), 360, path);
  }
});

browserTest("a table is narrowed, sorted, downloaded and queried", async (dir, open) => {
  dir.setup(
    "w.db",
    `create table rain (day text, town text, mm real);
     insert into rain values ('2024-01-01', 'Leeds', 1.5), ('2024-01-02', 'Leeds', 4),
       ('2024-01-03', 'Leeds', 0), ('2024-01-01', 'York', 2)`,
  );
  await using site = await serve(dir, ["w.db"]);
  const page = await open(site.url);
  await follow(page, "rain");
  await page.getByRole("button", { name: "Actions for town" }).click();
  await follow(page, "Facet by this");
  await follow(page, "Leeds 3");
  await page.getByLabel("Column to filter by").selectOption("mm");
  await page.getByLabel("Comparison").selectOption("gt");
  await page.getByLabel("Value to compare with").fill("1");
  await go(page, () => page.getByRole("button", { name: "Apply" }).click());
  await follow(page, /^mm/);
  await go(page, () => page.locator("th > a", { hasText: "mm" }).click());
  assert.deepEqual(await firstColumn(page), ["2", "1"]);
  assert.equal(new URL(page.url()).search, "?_facet=town&town=Leeds&mm__gt=1&_sort_desc=mm");

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "CSV" }).click(),
  ]);
  assert.equal(download.suggestedFilename(), "rain.csv");
  assert.match(
    await Deno.readTextFile(await download.path()),
    /mm\r\n2,2024-01-02,Leeds,4.0\r\n1,/,
  );

  await follow(page, "Edit as SQL");
  await page.getByLabel("p0").fill("York");
  await go(page, () => page.keyboard.press("Enter"));
  assert.deepEqual(await firstColumn(page), ["4"]);
  await page.getByLabel("SQL").fill("select day, town, mm from rain");
  await go(page, () => page.keyboard.press("Control+Enter"));
  assert.deepEqual(await page.locator("figcaption .key").allInnerTexts(), ["Leeds", "York"]);
});

browserTest("a large table is shown first, and counted afterwards", async (dir, open) => {
  dir.setup(
    "d.db",
    `create table t as with recursive s(n) as (select 1 union all select n + 1 from s)
     select n from s limit 12345`,
  );
  await using site = await serve(dir, ["d.db"]);
  const plain = await open(`${site.url}/d/t?n__gt=5`, { javaScriptEnabled: false });
  await follow(plain, "Over 10,000 rows");
  assert.equal(await plain.locator(".total").innerText(), "12,340 rows");
  const page = await open(`${site.url}/d/t`);
  await page.getByText("12,345 rows").waitFor();
});
