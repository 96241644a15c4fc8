import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { SaxesParser } from "saxes";
import { firesHistory, MARKUP } from "../../helpers/fires.ts";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

/** Each file's bytes as text, by its path. */
function filesOf(dir, folder) {
  const paths = readdirSync(dir.path(folder), { recursive: true }).sort()
    .filter((path) => Deno.statSync(dir.path(folder, path)).isFile);
  return Object.fromEntries(paths.map((path) => [
    path.replaceAll("\\", "/"),
    new TextDecoder("latin1").decode(Deno.readFileSync(dir.path(folder, path))),
  ]));
}

test("the front page, the feed and the downloads, in which text stays text", (dir) => {
  imported(dir, [
    [{ id: 1, name: MARKUP, acres: 5 }],
    [{ id: 1, name: MARKUP, acres: 70 }, { id: 2, name: "=1+1\x01", acres: 2 }],
  ]);
  dir.write("strata.yaml", `site: {title: "${MARKUP}", measure: [acres, "max:acres"]}`);
  const source = "https://ann:hush@example.com/fires?key=hush";
  dir.ok(["publish", "h.db", "site", "--config", "strata.yaml", "--source", source]);
  const page = dir.read("site/index.html");
  assert.match(page, /href="https:\/\/example\.com\/fires"[^]*2 Jan 2024[^]*Highest acres/);
  assert.doesNotMatch(page, /<img|<script>alert|hush/);
  assert.match(dir.read("site/current.csv"), /\n2,'=1\+1/);
  assert.match(dir.read("site/series.csv"), /count,sum_acres,max_acres,[^]*:00Z,2,72,70,1,1,0,/);
  const [parser, texts] = [new SaxesParser(), []];
  parser.on("text", (text) => texts.push(text));
  parser.write(dir.read("site/feed.xml")).close();
  assert.ok(texts.includes(`${MARKUP} changed: acres 5 → 70`));
  dir.fails(["publish", "h.db", "site", "--measure", "acre"], /Did you mean "acres"/);
});

test("the same database gives the same bytes, and a commit changes few files", (dir) => {
  const version = (n) =>
    Array.from({ length: 40 }, (_, i) => ({ id: n * 20 + i, text: `${n} `.repeat(600) }));
  const { repo, command } = imported(dir, Array.from({ length: 40 }, (_, n) => version(n)));
  for (const folder of ["one", "two"]) dir.ok(["publish", "h.db", folder, "--include-database"]);
  assert.deepEqual(filesOf(dir, "one"), filesOf(dir, "two"));
  dir.ok(["publish", "h.db", "one"]);
  const before = filesOf(dir, "one");
  assert.ok(!("history.db" in before));
  repo.versions("data.json", [[...version(39), { id: -1, text: "new" }]]);
  dir.ok(command);
  dir.ok(["publish", "h.db", "one"]);
  const data = Object.entries(filesOf(dir, "one")).filter(([path]) => path.startsWith("data/"));
  const changed = data.filter(([path, text]) => before[path] !== text).map(([path]) => path);
  assert.ok(data.length > 30 && changed.length <= 5, `${changed} of ${data.length}`);
});

test("publish touches only its own files, and a failure leaves the old site", (dir) => {
  firesHistory(dir);
  dir.write("mine/notes.txt", "Mine");
  dir.fails(["publish", "h.db", "mine"], /holds notes\.txt/);
  assert.deepEqual(filesOf(dir, "mine"), { "notes.txt": "Mine" });

  dir.ok(["publish", "h.db", "site"]);
  dir.write("site/data/notes.txt", "Mine");
  dir.write("site/history.db", "Mine too");
  const before = filesOf(dir, "site");
  const again = ["publish", "h.db", "site", "--title", "Another"];
  dir.fails([...again, "--include-database"], /did not write .*history\.db/);
  assert.deepEqual(filesOf(dir, "site"), before);
  dir.ok(again);
  assert.equal(dir.read("site/data/notes.txt") + dir.read("site/history.db"), "MineMine too");
});

test("--exclude keeps a column out of every file, under its old name too", (dir) => {
  const person = (key, email, desk) => [{ id: 1, name: "Ann", [key]: email, desk }];
  imported(dir, [
    person("mailbox", "hush@one", 1),
    person("email", "hush@two", 1),
    person("email", "hush@two", 2),
  ], ["--id", "id", "--rename", "mailbox", "email", "--debug"]);
  dir.ok(["publish", "h.db", "site", "--exclude", "email", "--include-database"]);
  const telling = Object.entries(filesOf(dir, "site"))
    .filter(([path, text]) => !path.startsWith("static/") && /hush|email|mailbox/.test(text));
  assert.deepEqual(telling.map(([path]) => path), []);
  assert.deepEqual(dir.json(["as-of", "site/history.db", "first"]), [
    { id: 1, name: "Ann", desk: 1 },
  ]);
  assert.equal(dir.read("site/feed.xml").match(/<entry>/g).length, 2);
  dir.fails(["publish", "h.db", "site", "--exclude", "emial"], /Did you mean "email"/);
});
