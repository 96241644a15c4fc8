import assert from "node:assert/strict";
import { accessibilityFaults, browserTest } from "../../helpers/browser.ts";
import { MARKUP } from "../../helpers/fires.ts";
import { imported } from "../../helpers/repo.ts";
import { serve } from "../../helpers/site.ts";
import { serveFolder } from "../../helpers/static-site.ts";

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, colorScheme: "dark" };

/** Twenty days of three fires that grow, and from the tenth a fourth. */
function placedFires(dir) {
  const names = ["Ridge Fire", "Creek Fire", MARKUP, "Late Fire"];
  const day = (n) =>
    names.slice(0, n < 9 ? 3 : 4).map((name, id) => (
      { id, name, acres: (id + 1) * 100 + n, started: 1704067200, lat: 38 + id, lon: -121 }
    ));
  imported(dir, Array.from({ length: 20 }, (_, n) => day(n)));
}

browserTest("every page of a published site works, on a dark phone too", async (dir, open) => {
  placedFires(dir);
  dir.ok(["publish", "h.db", "site"]);
  await using site = serveFolder(dir.path("site"));
  for (const device of [{}, PHONE]) {
    const page = await open(site.url, device);
    const elsewhere = [];
    page.on("request", (got) => got.url().startsWith(site.url) || elsewhere.push(got.url()));
    const links = await page.$$eval(".tabs a, .list li a", (all) => all.map(({ href }) => href));
    const [tabs, item] = [links.slice(0, 7), links[7]];
    assert.match(item, /item\.html/);
    for (const url of [...tabs, item]) {
      await page.goto(url);
      await page.waitForSelector(".tabs");
      if (url.includes("map")) await page.waitForSelector(".on-map li");
      assert.deepEqual(await accessibilityFaults(page), [], url);
      assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), url);
    }
    assert.deepEqual(elsewhere, []);
  }
  assert.deepEqual(site.sent.filter(({ size }) => size === undefined), []);
});

browserTest("a published site is searched, sorted and paged through", async (dir, open) => {
  placedFires(dir);
  dir.ok(["publish", "h.db", "site"]);
  await using site = serveFolder(dir.path("site"));
  const page = await open(site.url);
  const texts = async (selector) => {
    await page.waitForSelector(selector);
    return await page.locator(selector).allInnerTexts();
  };
  await page.keyboard.press("/");
  await page.keyboard.type("creek\n");
  assert.deepEqual(await texts(".row-link"), ["Creek Fire"]);
  assert.match(await page.innerText(".rows"), /1 Jan 2024/);
  await page.goto(`${site.url}as-of.html?_at=2024-01-05&acres__gt=150&_sort_desc=acres`);
  assert.deepEqual(await texts(".row-link"), [MARKUP, "Creek Fire"]);
  await page.goto(`${site.url}diff.html?from=2024-01-05&to=2024-01-12`);
  assert.match((await texts("main:has(.changes)"))[0], /1 added[^]*Late Fire[^]*104\s+111/);

  await page.goto(`${site.url}changes.html`);
  const seen = await texts(".news");
  await Promise.all([page.waitForURL(/_next/), page.click("[rel=next]")]);
  seen.push(...await texts(".news"));
  assert.equal(new Set(seen).size, seen.length);
  assert.equal(seen.length, dir.json(["changes", "h.db", "--json"]).length);
  await page.goto(`${site.url}changes.html?item=late&event=changed&to=2024-01-11`);
  assert.match(`${await texts(".news")}`, /^Late Fire changed[^,]*, 12:00\s+acres 409 → 410$/);
  await page.goto(`${site.url}item.html?id=99`);
  assert.match((await texts("[role=alert]"))[0], /no item with that number/);
});

browserTest("charts zoom and the map plays, published and served", async (dir, open) => {
  placedFires(dir);
  dir.ok(["publish", "h.db", "site"]);
  await using published = serveFolder(dir.path("site"));
  await using served = await serve(dir, ["h.db"]);
  for (const front of [published.url, `${served.url}/h/-/history/item`]) {
    const page = await open(front);
    await page.waitForSelector(".chart .zoom", { state: "attached" });
    const { x, y, width, height } = await page.locator(".chart svg").first().boundingBox();
    await page.mouse.move(x + width * 0.3, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.6, y + height / 2);
    await page.mouse.up();
    await page.waitForURL(/#.*2024-01-06.*2024-01-12/);
    await page.reload();
    await page.waitForSelector(".zoom:has-text('6 Jan 2024')");

    await page.click(".tabs >> text=Map");
    await page.waitForSelector(".on-map :text('4 items')");
    await page.fill("[name=_at]", "2024-01-08T13:00");
    await page.waitForSelector(".on-map :text('3 items')");
    await page.selectOption("#step", "a day");
    await page.press("[name=play]", "Enter");
    await page.waitForSelector(".on-map :text('4 items')");
    await page.waitForURL(/_at=2024-01-20/);
    assert.deepEqual(await accessibilityFaults(page), []);
  }
});
