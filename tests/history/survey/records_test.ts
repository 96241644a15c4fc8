import assert from "node:assert/strict";
import { csv, day, decided, ferries, survey, times, word } from "./versions.ts";

/** Survey six versions, and expect these among the decisions. */
async function expect(version, wanted, options) {
  const decisions = await decided(times(6, version), options);
  assert.deepEqual(Object.fromEntries(Object.keys(wanted).map((k) => [k, decisions[k]])), wanted);
}

Deno.test("the list that changes beats a longer legend", () =>
  expect(
    (scrape) => ({ legend: times(40, (i) => ({ n: i, say: word(i) })), a: { b: ferries(scrape) } }),
    { path: "a.b", ids: ["vessel"] },
  ));

Deno.test("a full list beats a longer one of summaries", () =>
  expect((scrape) => ({
    all: times(90 + scrape, (n) => ({ vessel: word(n) })),
    sailing: ferries(scrape),
  }), { path: "sailing" }));

Deno.test("GeoJSON and ArcGIS features", async () => {
  const geometry = { type: "Point", coordinates: [1.5, 2.5] };
  const wanted = { records: "features", ids: ["vessel"] };
  await expect((scrape) => ({
    features: ferries(scrape).map((properties) => ({ type: "Feature", properties, geometry })),
  }), wanted);
  await expect(
    (scrape) => ({ features: ferries(scrape).map((attributes) => ({ attributes })) }),
    wanted,
  );
});

Deno.test("KML, RSS and other XML", async () => {
  const each = (scrape, element) => ferries(scrape).map(element).join("");
  const name = "data.xml";
  await expect(
    (scrape) =>
      `<kml>${each(scrape, (f) => `<Placemark><name>${f.vessel}</name></Placemark>`)}</kml>`,
    { records: "features", ids: ["name"] },
    { name },
  );
  const item = ({ vessel }) =>
    `<item><title>${vessel}</title><link>http://a.test/${vessel}</link></item>`;
  await expect((scrape) => `<rss><channel>${each(scrape, item)}</channel></rss>`, {
    path: "item",
    ids: ["link"],
  }, { name });
  await expect(
    (scrape) =>
      `<r><u n="m"/><u n="t"/>${
        each(scrape, (f) => `<boat name="${f.vessel}" load="${f.load}"/>`)
      }</r>`,
    { path: "boat", ids: ["name"] },
    { name },
  );
});

Deno.test("an object keyed by id, beside other keys, which moves", async () => {
  const prices = (scrape) =>
    Object.fromEntries(times(8, (i) => [word(i).toUpperCase(), i + scrape]));
  await expect((scrape) => ({ hash: word(scrape), prices: prices(scrape) }), {
    path: "prices",
    records: "keyed",
    ids: ["key"],
  });
  await expect((scrape) => scrape < 3 ? prices(scrape) : { v: 2, prices: prices(scrape) }, {
    path: "prices",
    alsoAt: ["."],
  });
});

Deno.test("a list that moves out of its wrapping", () =>
  expect((scrape) => scrape < 4 ? { data: ferries(scrape) } : ferries(scrape), {
    path: ".",
    alsoAt: ["data"],
    ids: ["vessel"],
  }));

Deno.test("one object is the only item", () =>
  expect(
    (scrape) => ({ at: `${day(scrape)}T10:00`, level: scrape * 1.5, open: true, tags: ["a", "b"] }),
    { records: "object", ids: undefined, idFromContent: undefined, noise: ["at"] },
  ));

Deno.test("name/value pairs become columns", () =>
  expect(
    (scrape) =>
      ferries(scrape).map((ferry) => ({
        facts: Object.entries(ferry).map(([Name, Value]) => ({ Name, Value })),
      })),
    { pairs: ["facts"], ids: ["vessel"] },
  ));

Deno.test("lines, prose, rows with no header, and pages", async () => {
  const lines = (scrape, line) => ferries(scrape).map(line).join("\n");
  await expect((scrape) => lines(scrape, (f) => `${f.vessel}.test`), {
    format: "lines",
    ids: ["line"],
  }, {
    name: "hosts.conf",
  });
  await expect((scrape) => `The pass is closed, as it has been for ${scrape} days.`, {
    format: "text",
  }, {
    name: "notice.txt",
  });
  await expect((scrape) => lines(scrape, (f) => `${f.vessel},${f.load}`), { noHeaders: true }, {
    name: "a.csv",
  });
  const name = "page.html";
  await expect((scrape) => `<h1>Pass</h1><p>Closed for ${scrape} days`, { records: "object" }, {
    name,
  });
  await expect(
    (scrape) =>
      `<table><tr><th>Boat<th>Load${
        lines(scrape, (f) => `<tr><td>${f.vessel}<td>${f.load}`)
      }</table>`,
    { records: "list", ids: ["Boat"], numbers: ["Load"] },
    { name },
  );
});

Deno.test("numbers are the columns that lose nothing as numbers", () =>
  expect(
    (scrape) => csv(ferries(scrape, (n) => ({ zip: `0${n}`, crew: scrape === 4 ? "n/a" : n % 3 }))),
    { numbers: ["load"] },
    { name: "a.csv" },
  ));

Deno.test("renames are found between the runs, the id's too", async () => {
  const version = (scrape) =>
    csv(ferries(scrape)).replace("vessel,port", scrape < 333 ? "boat,harbour" : "vessel,port");
  const { decisions, sampled } = await survey(times(700, version), { name: "a.csv" });
  assert.ok(sampled < 300);
  assert.deepEqual(decisions.renames, [["boat", "vessel"], ["harbour", "port"]]);
  assert.deepEqual(decisions.ids, ["vessel"]);
});

Deno.test("bad scrapes are told of, and are no evidence", async () => {
  const versions = times(12, (scrape) => [...ferries(scrape), ...ferries(scrape + 12)]);
  Object.assign(versions, { 0: "[{", 3: { oops: 1 }, 6: versions[6].slice(0, 2), 11: "" });
  const { decisions, findings, fit } = await survey(versions);
  assert.deepEqual([decisions.ids, decisions.renames, fit], [["vessel"], undefined, true]);
  assert.match(findings.find(({ topic }) => topic === "bad scrapes").evidence, /^4 of 12 /);
});

Deno.test("a history that cannot be read, or has no records, is not fit to import", async () => {
  for (const content of ["{ not JSON", [], ""]) {
    const { fit, doubts } = await survey([content, content]);
    assert.equal(fit, false);
    assert.match(doubts[0].remedy, /--path/);
  }
});
