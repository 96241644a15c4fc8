// Labels, and diffs that people can read.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { diffFiles, History, recordSnapshot } from "../../../src/history/mod.ts";
import { diffMarkdown } from "../../../src/history/travel/words/diff-markdown.ts";
import { diffLines } from "../../../src/history/travel/words/diff-text.ts";
import { Connection } from "../../../src/sqlite/connection.ts";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

async function shown(before, after, options = {}) {
  const [old, now] = [before, after].map((records) => ({ content: JSON.stringify(records) }));
  const diff = await diffFiles(old, now, { ids: ["id"], ...options });
  return {
    text: [...diffLines(diff, diff.profile)],
    markdown: [...diffMarkdown(diff, diff.profile)],
    full: [...diffLines(diff, diff.profile, { full: true })],
  };
}

const cut = (i) => ({
  id: `${i}`.repeat(8) + "-aaaa-bbbb-cccc-dddddddddddd",
  device_id: 900 + i,
  url: `https://example.com/${i}`,
  latitude: 38.5 + i,
  town: ["Alder", "Basalt", "Juniper"][i % 3],
  cause: ["Storm", "Tree"][i % 2],
  homes: 10 * i + 2,
  started: 1_704_067_200_000 + i * 60_000,
  revenue: 3_000_000_000 + i,
  source: "the same for all",
  fetched: true,
});

Deno.test("labels, telling columns and times are chosen from the data", async () => {
  using connection = new Connection();
  await recordSnapshot(connection, JSON.stringify([1, 2, 3, 4, 5, 6].map(cut)), { ids: ["id"] });
  const { labels, telling, measures, groups, times } = new History(connection).profile;
  assert.deepEqual(labels, ["town"]);
  assert.deepEqual(telling.slice(0, 4), ["homes", "revenue", "cause", "started"]);
  assert.deepEqual([measures, groups], [["homes", "revenue"], ["cause", "town"]]);
  assert.deepEqual([...times], [["started", "milliseconds"]]);
  const without = new History(connection, { exclude: ["town"], label: "cause" });
  assert.equal(without.label([...without.asOf("latest")][0]), "Tree");
  assert.ok(!JSON.stringify([...without.changes()]).includes("Basalt"));
});

Deno.test("long text shows its changed words, and JSON its changed paths", async () => {
  const story = (word) =>
    `${"Crews are on site. ".repeat(99)}The road is ${word} today. ${"Stay away. ".repeat(99)}`;
  const { text, markdown, full } = await shown(
    [{ id: 1, story: story("closed"), unit: { crews: [{ size: 4 }, { size: 5 }], chief: "A" } }],
    [{ id: 1, story: story("open"), unit: { crews: [{ size: 9 }, { size: 4 }, { size: 6 }] } }],
  );
  assert.deepEqual(text.slice(3), [
    "    story: …site. Crews are on site. The road is [-closed-]{+open+} today. Stay away. Stay away. Stay…",
    '    unit.chief: removed "A"',
    '    unit.crews[0]: added {"size": 9}',
    "    unit.crews[2].size: 5 → 6",
  ]);
  assert.match(markdown.join("\n"), /road is <del>closed<\/del> today.*road is <ins>open<\/ins>/);
  assert.ok(full[3].includes(story("open")));
});

Deno.test("a large diff shows every kind of change, and counts the rest", async () => {
  const many = Array.from({ length: 200 }, (_, i) => ({ id: i + 10 }));
  const { text, markdown, full } = await shown([{ id: 1 }], many);
  assert.ok(text.includes("- id 1"));
  for (const lines of [text, markdown]) {
    assert.equal(lines.at(-1), "Left out: 151 added items. --full prints everything.");
  }
  assert.equal(full.length, 1 + 2 * 201);
});

Deno.test("no line passes 400 characters", async () => {
  const piece = fc.constantFrom("a", "word ", "\n", "\x1b", "<", "|", '"', "😀", "语", ". ");
  const text = fc.array(fc.tuple(piece, fc.constantFrom(1, 2, 30, 500)), { maxLength: 8 })
    .map((pieces) => pieces.map(([piece, times]) => piece.repeat(times)).join(""));
  const value = fc.oneof(
    text,
    fc.array(text, { maxLength: 3 }),
    fc.dictionary(text, text, { maxKeys: 2 }),
  );
  const values = fc.array(value, { minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(text, text, values, values, async (id, key, old, now) => {
    const record = (id, values) =>
      Object.fromEntries([
        ["id", id],
        ["name", id],
        ...values.map((value, i) => [`c${i}${key}`, value]),
      ]);
    const { text, markdown } = await shown(
      [record(`a${id}`, old), record(`b${id}`, old)],
      [record(`a${id}`, now), record(`c${id}`, now)],
    );
    for (const line of [...text, ...markdown]) {
      assert.ok(line.length <= 400 && line.isWellFormed() && !/[\n\r]/.test(line), line);
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 40 });
});

test("diff of a database takes --column and --ignore, and refuses what it would not use", (dir) => {
  imported(dir, [[{ id: 1, a: 1, b: 1 }], [{ id: 1, a: 1, b: 2 }, { id: 2, a: 5, b: 6 }]]);
  assert.deepEqual(dir.json(["diff", "h.db", "--ignore", "b", "--json"]), {
    added: [{ id: 2, a: 5 }],
    removed: [],
    changed: [],
  });
  assert.equal(
    dir.ok(["diff", "h.db", "--column", "b", "--label", "a"]),
    "1 added, 0 removed, 1 changed\n\n+ id 2 (5)\n    b: 6\n\n~ id 1\n    b: 1 → 2\n",
  );
  dir.fails(["diff", "h.db", "--ignore", "bb"], /no column "bb". Did you mean "b"/);
  dir.fails(["diff", "h.db", "--path", "x"], /--path does nothing with a database/, { code: 2 });
  dir.fails(["diff", "h.db", "--json", "--label", "id"], /--label does nothing/, { code: 2 });
  dir.fails(["diff", "h.db", "--summary", "--full"], /--full does nothing/, { code: 2 });
});

test("log and blame find an item by its label, past or present, or the start of its id", (dir) => {
  const fire = (id, name) => ({ id, name });
  const others = [fire("ab2", "Creek Fire"), fire("c3", "Creek Fire")];
  imported(dir, [[fire("ab1", "Elm Fire"), ...others], [fire("ab1", "Elm Complex"), ...others]]);
  assert.equal(dir.json(["blame", "h.db", "elm fire"])[0].value, "ab1");
  assert.equal(dir.json(["log", "h.db", "c"])[0].new, "c3");
  dir.fails(["log", "h.db", "Creek Fire"], /any of 2 items.*\n {2}ab2 \(Creek Fire\)\n {2}c3 /);
  dir.fails(["blame", "h.db", "ab"], /any of 2 items/);
  dir.fails(["blame", "h.db", "Elm Compex"], /Did you mean "Elm Complex"/);
});
