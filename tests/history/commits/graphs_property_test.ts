// Random commit graphs, clocks and splits into runs.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { History, importHistory } from "../../../src/history/mod.ts";
import { Connection } from "../../../src/sqlite/connection.ts";
import { Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const IDS = [0, 1, 2, 3, 4];
const RUNS = Number(Deno.env.get("GRAPH_RUNS") ?? 15);

/** Line 0 is the published branch. The others are people's own copies and topic branches. */
const action = fc.record({
  type: fc.constantFrom("edit", "edit", "edit", "edit", "idle", "fork", "merge", "merge", "pull"),
  line: fc.nat(2),
  other: fc.nat(2),
  id: fc.constantFrom(...IDS),
  removes: fc.nat(3).map((n) => n === 3),
  keeps: fc.constantFrom("both", "both", "first", "second"),
  hours: fc.constantFrom(1, 1, 1, 0, -5, -90_000, 90_000),
  endsRun: fc.nat(4).map((n) => n === 4),
});
const actions = fc.array(action, { minLength: 6, maxLength: 24, size: "max" });

/** Each commit has its parents, and its items as a value or undefined for each id. */
function play(actions, hasMessages) {
  const commits = [];
  const add = (parents, items, hours, message = "") => {
    const ancestors = new Set(parents.flatMap((parent) => [...parent.ancestors]));
    const seconds = 1.7e9 + (commits.length + hours - 1) * 3600;
    const commit = { number: commits.length, parents, items, seconds, message, ancestors };
    ancestors.add(commit);
    commits.push(commit);
    return commit;
  };
  const root = add([], [0, 0, 0, undefined, undefined], 1);
  const tips = [root, root, root];
  const [held, runEnds] = [new Set([root]), new Set()];
  for (const { type, line, other, id, removes, keeps, hours, endsRun } of actions) {
    const own = tips[line];
    const theirs = tips[type === "pull" ? 0 : other];
    if (type === "fork") {
      if (line > 0) tips[line] = [...held][id % held.size];
    } else if (type === "edit" || type === "idle") {
      const value = type === "idle" ? own.items[id] : removes ? undefined : commits.length;
      tips[line] = add([own], own.items.with(id, value), hours);
    } else if (!own.ancestors.has(theirs)) {
      const base = commits.findLast((each) =>
        own.ancestors.has(each) && theirs.ancestors.has(each)
      );
      const both = own.items.map((value, id) =>
        value === base.items[id] ? theirs.items[id] : value
      );
      const items = { both, first: own.items, second: theirs.items }[keeps];
      const message = type === "pull" ? "Merge branch 'main' of origin" : "Merge branch 'topic'";
      tips[line] = add([own, theirs], items, hours, hasMessages ? message : "");
      if (type === "pull") tips[0] = tips[line];
    }
    held.add(tips[0]);
    if (endsRun) runEnds.add(tips[0]);
  }
  return { commits, held, runEnds: [...runEnds.add(tips[0])], tip: tips[0] };
}

const rows = (items) => IDS.filter((id) => items[id] !== undefined).map((id) => [id, items[id]]);

/** The items go into one file, and also into a folder with a file for each. */
function write(repo, commits) {
  const data = (text) => `data ${text.length}\n${text}\n`;
  const file = (path, items) => {
    return `M 100644 inline ${path}\n${data(["id,v", ...items, ""].join("\n"))}`;
  };
  const script = commits.map(({ number, parents, items, seconds, message }) =>
    `${number === 0 ? "reset refs/heads/main\n" : ""}commit refs/heads/main\nmark :${
      number + 1
    }\n` +
    `committer A <a@example.com> ${seconds} +0000\n${data(message)}` +
    parents.map((parent, i) => `${i === 0 ? "from" : "merge"} :${parent.number + 1}\n`).join("") +
    `deleteall\n${file("f.csv", rows(items))}M 100644 inline n\n${data(`${number}`)}` +
    IDS.map((id) => file(`d/${id}.csv`, rows(items).filter(([other]) => other === id))).join("") +
    `\nget-mark :${number + 1}\n`
  );
  const { stdout, stderr } = repo.dir.exec(["git", "fast-import", "--quiet", "--force"], {
    stdin: script.join(""),
    cwd: repo.name,
  });
  assert.equal(stderr, "");
  stdout.trim().split("\n").forEach((hash, i) => commits[i].hash = hash);
}

function check(db, { commits, tip }, mustHold) {
  const history = new History(db);
  const itemsAt = (when) =>
    Array.from(history.asOf(when), ({ id, v }) => [Number(id), Number(v)]).sort(([a], [b]) =>
      a - b
    );
  const stored = db.column("select hash from commits order by id")
    .map((hash) => commits.find((commit) => commit.hash === hash));
  assert.deepEqual(itemsAt("latest"), rows(tip.items));
  stored.forEach((commit, i) => {
    assert.deepEqual(itemsAt(commit.hash), rows(commit.items));
    assert.ok(!stored.slice(i + 1).some((later) => commit.ancestors.has(later)), "parents first");
  });

  const versions = new Set(stored.map(({ items }) => `${items}`));
  for (const { items, number } of mustHold) {
    assert.ok(versions.has(`${items}`), `${number} is lost`);
  }

  // Each change that a commit made to one of its parents accounts for at most one event.
  const eventsOf = (old, now) =>
    IDS.filter((id) => old.items[id] !== now.items[id]).map((id) =>
      `${id} becomes ${now.items[id]}`
    );
  const made = [...tip.ancestors].flatMap((now) =>
    now.parents.flatMap((old) => eventsOf(old, now))
  );
  for (const event of stored.slice(1).flatMap((now, i) => eventsOf(stored[i], now))) {
    const place = made.indexOf(event);
    assert.ok(place >= 0, `nobody made "${event}"`);
    made.splice(place, 1);
  }

  for (const moment of db.column("select distinct _valid_from from item_timeline")) {
    const timeline = db.arrays(
      `select 0 + id, 0 + v from item_timeline
       where _valid_from <= ?1 and coalesce(_valid_to > ?1, 1) order by 1`,
      [moment],
    );
    assert.deepEqual([...timeline], itemsAt(moment));
  }
}

for (const hasMessages of [true, false]) {
  test(`merges ${hasMessages ? "with" : "without"} git's messages`, async (dir) => {
    const repo = new Repo(dir);
    const property = fc.asyncProperty(
      actions,
      fc.constantFrom("f.csv", "d"),
      async (list, file) => {
        const graph = play(list, hasMessages);
        write(repo, graph.commits);
        const run = (db, { hash }) =>
          importHistory(db, file, { repo: repo.path(), branch: hash, ids: ["id"] });
        using once = new Connection(":memory:");
        await run(once, graph.tip);
        // Without messages, nothing tells a pull from any other merge, but for a run that saw it.
        check(once, graph, hasMessages ? graph.held : []);
        using often = new Connection(":memory:");
        for (const end of graph.runEnds) await run(often, end);
        check(often, graph, hasMessages ? graph.held : graph.runEnds);
      },
    );
    await fc.assert(property, { seed: 10, numRuns: RUNS, endOnFailure: true });
  });
}
