import assert from "node:assert/strict";
import { firesHistory } from "../helpers/fires.ts";
import { NEEDS_UNIX } from "../helpers/programs.ts";
import { imported, Repo } from "../helpers/repo.ts";
import { at, serve } from "../helpers/site.ts";
import { test } from "../helpers/workdir.ts";

const HISTORY = "/h/-/history/item";

/** What a page's charts hold, as their script gets it. */
function chartsOf(page) {
  return [...page.matchAll(/data-chart="([^"]+)"/g)].map(([, json]) => {
    const { series, links } = JSON.parse(json.replaceAll("&quot;", '"').replaceAll("&amp;", "&"));
    return { links, values: Object.fromEntries(series.map(({ name, values }) => [name, values])) };
  });
}

test("a history's pages agree with the commands", async (dir) => {
  const { hashes } = firesHistory(dir);
  await using site = await serve(dir, ["h.db"]);
  for (const when of ["2024-01-02", hashes[2].slice(0, 7), "latest~1", "latest"]) {
    const rows = await site.json(at(`${HISTORY}/as-of.json`, { _at: when, _shape: "array" }));
    assert.deepEqual(rows, dir.json(["as-of", "h.db", when]));
  }
  assert.deepEqual(
    await site.json(`${HISTORY}/diff.json?from=first&to=2024-01-03`),
    dir.json(["diff", "h.db", "first", "2024-01-03", "--json"]),
  );
  const one = await site.json(`${HISTORY}/diff.json?to=${hashes[4]}`);
  assert.deepEqual([one.added, one.changed, one.removed.map(({ id }) => id)], [[], [], ["r"]]);
  assert.equal((await site.json(`${HISTORY}/diff.json?to=first`)).added.length, 2);
  assert.match(
    await site.text(`${HISTORY}/diff.csv?to=2024-01-02`),
    /\r\nchanged,r,acres,10,250\r\n/,
  );

  const sorted = "_at=2024-01-02&acres__gt=5&_sort_desc=acres&_size=1&_facet=county";
  const first = await site.json(`${HISTORY}/as-of.json?${sorted}`);
  const second = await site.json(first.next_url);
  assert.deepEqual([first.count, first.rows[0].acres, second.rows[0].acres], [2, 250, 7]);
  assert.equal(first.facet_results.county.results.length, 2);

  const gone = await site.json(
    `${HISTORY}/items.json?_removed_at__notnull=1&_col=_versions&_col=id`,
  );
  assert.deepEqual(gone.rows, [{ _versions: 3, id: "r" }]);
  const { rows: commits } = await site.json(`${HISTORY}/commits.json`);
  assert.deepEqual(commits.map(({ hash }) => hash), hashes);
  const { events } = await site.json(`${HISTORY}/items/2.json`);
  assert.deepEqual(events.map(({ event }) => event), ["added", "removed", "returned"]);
});

test("a history's pages chart and show its changes", async (dir) => {
  firesHistory(dir);
  await using site = await serve(dir, ["h.db"]);
  const [present, activity] = chartsOf(await site.text(HISTORY));
  assert.deepEqual(present.values, { present: [2, 3, 2, 3, 2] });
  const busy = (values) => values.filter((_, hour) => hour % 24 === 0);
  assert.deepEqual(Object.values(activity.values).map(busy), [
    [2, 1, 0, 1, 0],
    [0, 1, 1, 0, 0],
    [0, 0, 1, 0, 1],
  ]);
  const bar = await site.text(activity.links.prefix + activity.links.suffixes[24]);
  assert.match(bar, /1 item added[^]*Mesa Fire[^]*1 item changed[^]*\+240/);

  const ridge = await site.text(`${HISTORY}/items/1`);
  assert.deepEqual(chartsOf(ridge).map(({ values }) => values), [{ acres: [10, 250, 4000, null] }]);
  assert.match(ridge, /removed 5 Jan 2024/);
  assert.match(ridge, /<mark>on their way<\/mark>[^]*<mark>holding<\/mark>/);
  assert.doesNotMatch(ridge, /<img|<script>/);
  assert.match(await site.text(`${HISTORY}/items/2`), /"old">3<[^]*"new">&quot;3&quot;</);
  assert.match(await site.text("/h/item/1"), /href="\/h\/-\/history\/item\/items\/1"/);

  assert.match(await site.text(`${HISTORY}/as-of?_at=2020-01-01`), /before this history begins/);
  assert.match(await site.text(`${HISTORY}/diff?from=latest`), /No differences/);
  assert.match(await site.text(`${HISTORY}/as-of?_at=soon`, 400), /is not a commit hash/);
  assert.match(await site.text(`${HISTORY}/items/99`, 404), /no item with that number/);
  assert.match(await site.text("/h/-/history/itme", 404), /Did you mean/);
});

test("every link of the site leads to a page", async (dir) => {
  const { repo } = imported(dir, [[], [{ a: 1 }], [{ a: 1 }, { a: 2 }]], []);
  repo.versions("odd.json", [[{ "k/ey": 1, _id: 5, _versions: 1 }], [{
    "k/ey": 1,
    _id: 6,
    _versions: 1,
  }]]);
  dir.ok(["history", "h.db", "repo/odd.json", "--id", "k/ey", "-n", "odd one"]);
  dir.ok(["snapshot", "h.db", "-", "--id", "id", "-n", "bare"], { stdin: "[]" });
  await using site = await serve(dir, ["h.db"]);
  // One page of each shape, so that the sorts and filters do not multiply.
  const shapeOf = (href) => href.replace(/=[^&]*/g, "");
  const found = new Map([["/", "/"]]);
  for (const path of found.values()) {
    const page = await site.text(path);
    if (path.includes("?") && !/_at=|to=/.test(path) || path.includes("&")) continue;
    for (const [, link] of page.matchAll(/href="(\/[^"]*)"/g)) {
      const href = link.replaceAll("&amp;", "&");
      if (!found.has(shapeOf(href))) found.set(shapeOf(href), href);
    }
  }
  assert.ok(found.has("/h/-/history/odd+one/items/1") && found.has(`${HISTORY}/as-of`));
  assert.ok(!found.has(`${HISTORY}/diff`));
  assert.equal((await site.json(`${HISTORY}/as-of.json`)).count, 2);
  const { rows } = await site.json("/h/-/history/odd+one/as-of.json?_at=first");
  assert.deepEqual(rows, [{ "k/ey": 1, _id: 5, _versions: 1 }]);
  assert.match(await site.text("/h/-/history/odd+one/as-of"), /odd\+one\/items\/1"/);
});

test("pages stay whole while an import adds commits and columns", async (dir) => {
  const version = (n) => Array.from({ length: n }, (_, id) => ({ id, n, [`column${n}`]: id }));
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1)]);
  const command = ["history", "h.db", "repo/data.json", "--id", "id"];
  dir.ok(command);
  repo.versions("data.json", Array.from({ length: 11 }, (_, i) => version(i + 2)));
  await using site = await serve(dir, ["h.db"]);
  let importing = true;
  const paths = ["/", "/h/item_timeline", HISTORY, `${HISTORY}/diff`, `${HISTORY}/items/1`];
  const readers = paths.map(async (path) => {
    while (importing) {
      await site.text(path);
      const { rows } = await site.json(`${HISTORY}/as-of.json`);
      assert.deepEqual(rows, version(rows.length));
    }
  });
  // The pauses make the import last long enough to commit more than once.
  const slowly = dir.spawn([...command, "--exec", "sleep 0.15; cat"]).output();
  const [{ code, stderr }] = await Promise.all([
    slowly.finally(() => importing = false),
    ...readers,
  ]);
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  assert.equal((await site.json(`${HISTORY}.json`)).commits, 12);
}, NEEDS_UNIX);

test("an item has a chart for each column of numbers, which says how it ended", async (dir) => {
  const rows = ["950,1.5,7,00501,3", '"1,200",n/a,7,00502,4', "9007199254740993,2.5,7,00503,"];
  rows.forEach((row, i) => {
    dir.write("v.csv", `id,volume,price,floors,zip,staff\n1,${row}\n`);
    dir.ok(["snapshot", "h.db", "v.csv", "--id", "id", "--at", `2024-01-0${i + 1}T12:00:00Z`]);
  });
  await using site = await serve(dir, ["h.db"]);
  const page = await site.text(`${HISTORY}/items/1`);
  assert.deepEqual(chartsOf(page).map(({ values }) => values), [
    { volume: [950, 1200, 2 ** 53] },
    { price: [1.5, null, 2.5] },
    { staff: [3, 4, null] },
    { floors: [7] },
  ]);
  assert.match(page, /last <strong>9007199254740993</);
  assert.match(page, /<strong>4<\/strong> then blank from 3 Jan 2024/);
  for (const path of ["/", "/h/commits/1", "/h/namespaces/1", "/h/-/query"]) {
    assert.doesNotMatch(await site.text(path), /_strata/, path);
  }
});
