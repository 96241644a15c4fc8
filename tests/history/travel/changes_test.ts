import assert from "node:assert/strict";
import { SaxesParser } from "saxes";
import { imported } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const elm = (acres) => ({ id: 1, name: "Elm", acres });
const oak = { id: 2, name: "Oak <&\x07", acres: 500 };
const VERSIONS = [[elm(10), oak], [elm(250)], [elm(300), oak]];

test("changes as text and as rows", (dir) => {
  const { hashes } = imported(dir, VERSIONS);
  const start = (i) => `2024-01-0${i + 1}T12:00:00+00:00 ${hashes[i].slice(0, 7)}`;
  assert.deepEqual(dir.ok(["changes", "h.db", "--becomes", "acres > 100"]).split("\n"), [
    `${start(0)} Oak <&\\x07 (2) was added: acres 500`,
    `${start(1)} Elm (1) changed: acres 10 → 250`,
    `${start(2)} Oak <&\\x07 (2) came back: acres 500`,
    "",
  ]);
  const common = { commit_at: "2024-01-02T12:00:00+00:00", commit: hashes[1] };
  assert.deepEqual(dir.json(["changes", "h.db", "2024-01-01", "latest~1", "--json"]), [
    {
      ...common,
      event: "changed",
      id: { id: 1 },
      label: "Elm",
      old: { acres: 10 },
      new: { acres: 250 },
    },
    { ...common, event: "removed", id: { id: 2 }, label: oak.name, old: oak, new: null },
  ]);
  dir.fails(["changes", "h.db", "latest", "first"], /runs backwards/, { code: 2 });
  dir.fails(["changes", "h.db", "-c", "acre"], /no column "acre". Did you mean "acres"/);
});

test("--since-last shows each event once to each name, also after a rebuild", (dir) => {
  const { repo, command } = imported(dir, VERSIONS);
  const alert = (name, ...more) => {
    const { code, stdout } = dir.run([
      "changes",
      "h.db",
      "--since-last",
      name,
      "--exit-code",
      ...more,
    ]);
    return [code, stdout.split("\n").length - 1];
  };
  // A run that fails has shown nothing.
  assert.deepEqual(alert("desk", "--parquet", "missing/out.parquet"), [1, 0]);
  assert.deepEqual([alert("desk"), alert("desk")], [[1, 6], [0, 0]]);
  repo.versions("data.json", [[elm(301), oak]]);
  dir.ok([...command, "--rebuild"]);
  assert.deepEqual([alert("desk"), alert("other")], [[1, 1], [1, 7]]);
});

test("the feed is XML, and its entries keep their ids", (dir) => {
  const { repo, command } = imported(dir, VERSIONS);
  const ids = () => {
    const feed = dir.ok(["changes", "h.db", "--atom"]);
    new SaxesParser().write(feed).close();
    return feed.match(/(?<=<id>)urn:uuid:[\da-f-]{36}/g);
  };
  const before = ids();
  assert.equal(new Set(before).size, 7);
  repo.versions("data.json", [[elm(301), oak]]);
  dir.ok([...command, "--rebuild"]);
  assert.deepEqual(ids().toSpliced(1, 1), before);
});
