// The series page and the changes page.
import assert from "node:assert/strict";
import { firesHistory, MARKUP } from "../helpers/fires.ts";
import { imported } from "../helpers/repo.ts";
import { at, serve } from "../helpers/site.ts";
import { test } from "../helpers/workdir.ts";

const HISTORY = "/h/-/history/item";

test("the series and changes pages agree with the commands", async (dir) => {
  firesHistory(dir);
  await using site = await serve(dir, ["h.db"]);
  const form = { measure: "acres", statistic: "max", by: "county", where: "", from: "2024-01-02" };
  assert.deepEqual(
    await site.json(at(`${HISTORY}/series.json`, { ...form, _shape: "array" })),
    dir.json(["series", "h.db", "--max", "acres", "--by", "county", "--from", "2024-01-02"]),
  );
  assert.match(
    await site.text(`${HISTORY}/series.csv?sum=acres&every=year`),
    /period,count,sum_acres\r?\n2024,2,10\r?\n$/,
  );
  const page = await site.text(at(`${HISTORY}/series`, form));
  assert.match(page, /<h2>max_acres by county<\/h2>/);
  assert.match(page, /<option value="acres" selected>/);
  const becomes = "acres > 100";
  assert.deepEqual(
    await site.json(at(`${HISTORY}/changes.json`, { becomes, _shape: "array" })),
    dir.json(["changes", "h.db", "--becomes", becomes, "--json"]),
  );
  assert.match(
    await site.text(at(`${HISTORY}/changes`, { becomes })),
    /Ridge Fire<\/a> changed[^]*>acres<\/span>\s+10 → 250/,
  );
  const wrong = await site.text(at(`${HISTORY}/changes`, { where: "acre > 1" }), 400);
  assert.match(wrong, /value="acre &gt; 1"[^]*Did you mean &quot;acres/);
  for (const path of ["changes", "series?by=status", `series?by=${encodeURIComponent(MARKUP)}`]) {
    assert.doesNotMatch((await site.get(`${HISTORY}/${path}`)).text, /<img src=x/);
  }
});

test("the pages of changes leave no event out, and show none twice", async (dir) => {
  const version = (n) => Array.from({ length: 120 }, (_, id) => ({ id, n: id < 30 ? n : 0 }));
  imported(dir, [version(1), version(2)]);
  await using site = await serve(dir, ["h.db"]);
  const events = [];
  for (let path = `${HISTORY}/changes`; path;) {
    const page = await site.text(path);
    events.push(...page.match(/items\/\d+">\d+<\/a> \w+/g));
    path = /rel="next" href="([^"]+)"/.exec(page)?.[1];
  }
  assert.deepEqual([events.length, new Set(events).size], [150, 150]);
});
