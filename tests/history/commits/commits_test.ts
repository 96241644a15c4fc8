// Finding the commits: repositories of every kind, branches, reruns and shallow clones.
import assert from "node:assert/strict";
import { NEEDS_UNIX } from "../../helpers/programs.ts";
import { imported, Repo } from "../../helpers/repo.ts";
import { test } from "../../helpers/workdir.ts";

const version = (n) => [{ id: 1, n }];
const storedHashes = (dir, db = "h.db") =>
  dir.arrays(db, "select hash from commits order by id").flat();
const values = (dir, db = "h.db") => dir.arrays(db, "select n from item_version").flat();

function clone(dir, name, depth) {
  const result = dir.exec([
    "git",
    "clone",
    "-q",
    `--depth=${depth}`,
    `file://${dir.path("repo")}`,
    name,
  ]);
  assert.equal(result.code, 0, result.stderr);
  return ["history", "h.db", `${name}/data.json`, "--id", "id"];
}

test("subfolders, bare repositories, worktrees and odd names", (dir) => {
  const file = "sub dir/-é [1]*\n.json";
  const repo = new Repo(dir);
  const hashes = repo.versions(file, [version(1), version(2)]);
  repo.versions("sub dir/-é 1x\n.json", [version(3)]);
  repo.git("clone", "-q", "--bare", ".", "../bare.git");
  repo.git("worktree", "add", "-q", "../tree");
  [
    [[file, "--repo", "repo"], "."],
    [[`bare.git/${file}`, "--repo", "bare.git"], "."],
    [[file], "bare.git"],
    [[dir.path("tree", file)], "."],
    [["--", file.split("/")[1]], "tree/sub dir"],
    [[`../${file}`, "--repo", ".."], "tree/sub dir"],
  ].forEach(([args, cwd], i) => {
    dir.ok(["file", "--id", "id", dir.path(`${i}.db`), ...args], { cwd });
    assert.deepEqual(storedHashes(dir, `${i}.db`), hashes);
  });
}, NEEDS_UNIX);

test("SHA-256 repositories, and git settings that change what git shows", (dir) => {
  dir.write(
    ".gitconfig",
    "[log]\nfollow = true\nshowRoot = false\n[color]\nui = always\n[diff]\nrelative = true\n[i18n]\nlogOutputEncoding = UTF-16\n",
  );
  const hashes = new Repo(dir, "repo", ["--object-format=sha256"]).versions("data.json", [
    version(1),
    version(2),
  ]);
  dir.ok(["history", "h.db", "repo/data.json", "--id", "id"], {
    env: { GIT_DIR: "nowhere", GIT_LITERAL_PATHSPECS: "1" },
  });
  assert.deepEqual(storedHashes(dir), hashes);
});

test("clear errors for a missing file, branch, repository or git", (dir) => {
  const command = ["history", "h.db", "repo/data.json"];
  const repo = new Repo(dir);
  dir.fails(command, /no commits yet/);
  repo.versions("latest/data.json", [version(1)]);
  dir.fails(
    command,
    /data.json has no history on the checked-out branch.*Did you mean "latest\/data.json"/,
  );
  dir.fails([...command, "--branch", "--output=x"], /no branch or commit "--output=x".*: main/);
  dir.fails(["history", "h.db", "data.json"], /not in a git repository.*--repo/, {
    env: { GIT_CEILING_DIRECTORIES: dir.path("..") },
  });
  dir.ok(["--version"]);
  dir.fails(command, /git is not installed.*apt-get install git/, {
    env: { PATH: dir.path("nothing") },
  });
  assert.ok(!dir.exists("h.db"));
});

test("a rerun ends on the branch's content, also when a merge went back to an old version", (dir) => {
  const { repo, command, hashes } = imported(dir, [version(1), version(2)]);
  const [side] = repo.commits([{ other: "x" }], { branch: "side", from: hashes[0] });
  repo.commits([{ other: "x", "data.json": version(1) }], { merge: side });
  dir.ok(command);
  assert.deepEqual(values(dir), [1, 2, 1]);
  repo.commits([{ other: "y" }]);
  assert.equal(dir.run(command).stderr, "No new commits.\n");
});

test("--start-at, --start-after and --skip take abbreviations, and hold on reruns", (dir) => {
  const repo = new Repo(dir);
  const hashes = repo.versions("data.json", [1, 2, 3, 4].map(version)).map((hash) =>
    hash.slice(0, 7)
  );
  const command = (db, ...more) => ["history", db, "repo/data.json", "--id", "id", ...more];
  const commands = [
    command("at.db", "--start-at", hashes[1], "--skip", hashes[3]),
    command("after.db", "--start-after", hashes[1]),
  ];
  for (const words of commands) dir.ok(words);
  repo.versions("data.json", [version(5)]);
  for (const words of commands) dir.ok(words);
  assert.deepEqual([values(dir, "at.db"), values(dir, "after.db")], [[2, 3, 5], [3, 4, 5]]);
  dir.fails(command("at.db", "--skip", "0000000"), /0000000 is not in the history of data.json/);
  dir.fails(command("x.db", "--start-at", "a", "--start-after", "b"), /not both/, { code: 2 });
});

test("a link or a submodule is named as one", (dir) => {
  const repo = new Repo(dir);
  const [hash] = repo.versions("data/a.json", [version(1)]);
  repo.git("reset", "-q");
  const target = repo.git("hash-object", "-w", dir.path(dir.write("target", "../data/a.json")));
  repo.git("update-index", "--add", "--cacheinfo", `120000,${target},site/latest.json`);
  repo.git("update-index", "--add", "--cacheinfo", `160000,${hash},module`);
  repo.git("commit", "-qm", "Point elsewhere");
  dir.fails(["history", "h.db", "repo/site/latest.json"], /symbolic link.*Give data\/a.json/);
  dir.fails(["history", "h.db", "repo/module/a.json"], /module is a submodule.*--repo/);
});

test("a rerun reads only new commits, and with none leaves the file untouched", (dir) => {
  const { repo, command } = imported(dir, [version(1), version(2)], [
    "--id",
    "id",
    "--exec",
    "tee -a seen",
  ]);
  const before = Deno.readFileSync(dir.path("h.db"));
  assert.equal(dir.run(command).stderr, "No new commits.\n");
  assert.deepEqual(Deno.readFileSync(dir.path("h.db")), before);
  repo.versions("data.json", [version(3)]);
  dir.ok(command);
  assert.equal(dir.read("seen").match(/"n"/g).length, 3);
}, NEEDS_UNIX);

test("other options or a rewritten branch stop the run, and --rebuild starts again", (dir) => {
  const { repo, command, hashes } = imported(dir, [version(1), version(2)]);
  dir.fails(
    [...command, "--id", "n"],
    /imported with --id id, but this run has --id id --id n.\n.*--rebuild/,
  );
  dir.fails([...command, "--ignore", "n"], /--rebuild/);
  dir.fails([...command, "--reappear-as-new"], /--rebuild/);
  repo.versions("data.json", [version(3), "oops"], { from: hashes[0] });
  dir.fails(command, /rewritten.*--rebuild/);
  dir.fails([...command, "--rebuild"], /Nothing was changed/);
  assert.deepEqual(values(dir), [1, 2]);
  dir.ok([...command, "--rebuild", "--skip-errors"]);
  assert.deepEqual(values(dir), [1, 3]);
});

test("a shallow clone warns only where it hides history", (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [version(1), version(2)]);
  assert.match(dir.run(clone(dir, "a", 1)).stderr, /shallow clone.*before.*fetch-depth: 0/);
  repo.commits([{ other: "x" }]);
  assert.equal(dir.run(clone(dir, "b", 1)).stderr, "No new commits.\n");
  repo.versions("data.json", [version(3)]);
  assert.match(dir.run(clone(dir, "c", 1)).stderr, /^1 commit: /);
  repo.versions("data.json", [version(4), version(5)]);
  assert.match(dir.run(clone(dir, "d", 1)).stderr, /hides the commits between.*fetch-depth: 0/);
  assert.deepEqual(values(dir), [2, 3, 5]);
  dir.fails(["history", "h.db", "a/data.json", "--id", "id"], /is not on this branch/);
  assert.match(
    dir.run(["history", "h.db", "repo/data.json", "--id", "id"]).stderr,
    /begun in a shallow clone.*--rebuild/,
  );
});

test("the repository is never written to", (dir) => {
  new Repo(dir).versions("data.json", [version(1), version(2)]);
  const listing = () => dir.exec(["ls", "-lAR", "--full-time", "repo"]).stdout;
  const before = listing();
  dir.ok(["history", "h.db", "repo/data.json", "--id", "id"]);
  assert.equal(listing(), before);
}, { ignore: Deno.build.os !== "linux" });
