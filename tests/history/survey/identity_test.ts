import assert from "node:assert/strict";
import * as fc from "fast-check";
import { csv, day, decided, ferries, survey, times, word } from "./versions.ts";

const idsOf = async (versions, options) => (await decided(versions, options)).ids;

Deno.test("a row number is no key, even if it is called id, and is noise", async () => {
  const decisions = await decided(times(8, (scrape) => ferries(scrape, (_, i) => ({ id: i + 1 }))));
  assert.deepEqual([decisions.ids, decisions.noise], [["vessel"], ["id"]]);
});

Deno.test("a rank is neither key nor noise", async () => {
  const decisions = await decided(times(8, (scrape) => ferries(scrape, (_, i) => ({ rank: i }))));
  assert.deepEqual([decisions.ids, decisions.noise], [["vessel"], undefined]);
});

Deno.test("a key may be nested", async () => {
  const versions = times(6, (scrape) =>
    ferries(scrape, (n) => ({ ref: { imo: `IMO${9000 + n}` } }))
      .map((ferry, i) => i === scrape ? { ...ferry, vessel: "renamed" } : ferry));
  assert.deepEqual(await idsOf(versions), ["ref.imo"]);
});

Deno.test("a key has as many columns as it needs, and no more", async () => {
  const version = (scrape) =>
    csv(times(60, (i) => ({
      region: word(i % 2),
      town: word(10 + i % 10),
      year: 2015 + Math.floor(i / 10),
      births: 100 + i * 3 + (i % 7 === scrape ? 1 : 0),
    })));
  assert.deepEqual(await idsOf(times(6, version), { name: "a.csv" }), ["town", "year"]);
});

Deno.test("events with no id are keyed by their start and their place", async () => {
  const version = (scrape) =>
    times(5, (i) => scrape + i).map((n) => ({
      began: `${day(n)} 08:00`,
      ends: `${day(n + scrape)} 09:00`,
      latitude: 45.01 + n,
      longitude: -70.02 - n,
    }));
  assert.deepEqual(await idsOf(times(9, version)), ["began", "latitude", "longitude"]);
});

Deno.test("ids that change case or padding are matched loosely, and others are not", async () => {
  const spelled = (spell) =>
    times(6, (scrape) => times(9, (n) => ({ code: spell(n, scrape), town: word(n), n: scrape })));
  const isLoose = async (spell) => (await decided(spelled(spell), { ids: ["code"] })).looseIds;
  assert.equal(await isLoose((n, scrape) => scrape < 3 ? `AB${n}` : `ab${n}`), true);
  assert.equal(await isLoose((n, scrape) => scrape < 3 ? `00${n}` : n), true);
  assert.equal(await isLoose((n) => `AB${n}`), undefined);
});

Deno.test("twins and records that lack the id are counted, and leave the key as it is", async () => {
  const { decisions, findings } = await survey(times(6, (scrape) => {
    const [first, ...rest] = ferries(scrape, (n) => ({ id: `F${n}` }));
    return [scrape === 2 ? { ...first, id: null } : first, ...rest, rest[0]];
  }));
  assert.deepEqual(decisions.ids, ["id"]);
  const evidence = (topic) => findings.find((finding) => finding.topic === topic).evidence;
  assert.match(
    evidence("id"),
    /unique in 6 of 6 versions, \d+% carry over, 1 record kept without it/,
  );
  assert.equal(evidence("duplicates"), "6 of 78 sampled records repeat another");
});

Deno.test("with only measurements, the content is the identity, and the survey says so", async () => {
  const version = (scrape) =>
    times(10, (i) => ({ depth: (scrape + i) * 1.37 + 0.01, heat: (scrape + i) % 4 + 0.5 }));
  const { decisions, doubts } = await survey(times(5, version));
  assert.deepEqual([decisions.ids, decisions.idFromContent], [undefined, true]);
  assert.match(doubts[0].problem, /no key/);
});

Deno.test("the time and source of a scrape are noise, and a busy measurement is not", async () => {
  const versions = times(8, (scrape) =>
    ferries(scrape, (n) => ({
      seen: 1_700_000_000 + scrape * 600,
      meta: { from: `https://example.com/${word(scrape)}/${n % 2}.json`, flag: word(n % 3) },
      due: `${day(n + (scrape >> 2))} 10:00`,
    })));
  assert.deepEqual((await decided(versions)).noise, ["seen", "meta.from"]);
  assert.deepEqual((await decided(versions, { noise: [] })).noise, []);
});

Deno.test("what is given stays, and one version is thin evidence", async () => {
  assert.deepEqual(await idsOf(times(4, (n) => ferries(n)), { ids: ["port", "load"] }), [
    "port",
    "load",
  ]);
  assert.match((await survey([ferries(0)])).doubts[0].problem, /thin: 1 version/);
});

Deno.test("the key is found whatever the columns' names and order", async () => {
  const columns = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
  await fc.assert(
    fc.asyncProperty(
      columns,
      fc.integer({ min: 8, max: 40 }),
      fc.nat(3),
      async (order, size, gone) => {
        const version = (scrape) =>
          times(size, (i) => {
            const n = scrape * gone + (i * (size - 1) + scrape) % size;
            const cells = [word(n), i, n * 1.01 + scrape / 7, word(n % 4), word(50 + (n >> 1))];
            return Object.fromEntries(order.map((at) => [`c${at}`, cells[at]]));
          });
        assert.deepEqual(await idsOf(times(6, version)), ["c0"]);
      },
    ),
    { seed: 10, numRuns: 40 },
  );
});
