// Finding the repository, whatever git's settings and variables say.
import assert from "node:assert/strict";
import { Repo } from "../helpers/repo.ts";
import { test } from "../helpers/workdir.ts";

const command = (db, ...more) => ["history", db, "data.json", "--id", "id", ...more];

test("with safe.bareRepository, a bare repository must be named", (dir) => {
  const repo = new Repo(dir);
  repo.versions("data.json", [[{ id: 1 }]]);
  repo.git("clone", "-q", "--bare", ".", "../bare.git");
  dir.write(".gitconfig", "[safe]\nbareRepository = explicit\n");
  dir.ok(command("a.db", "--repo", "bare.git"));
  dir.ok(command("../b.db"), { cwd: "bare.git", env: { GIT_DIR: "." } });
  dir.fails(command("../c.db"), /bare repository.*--repo \./, { cwd: "bare.git" });
  dir.ok(command("../c.db", "--repo", "."), { cwd: "bare.git" });
});

test("a hook can read another repository, and the commits that are being pushed", (dir) => {
  new Repo(dir).versions("data.json", [[{ id: 1 }]]);
  const [pushed] = new Repo(dir, "incoming").versions("data.json", [[{ id: 2 }]]);
  const env = { GIT_DIR: ".", GIT_OBJECT_DIRECTORY: dir.path("incoming/.git/objects") };
  dir.ok(command("a.db", "--repo", "repo"), { env });
  dir.ok(command("b.db", "--repo", "repo", "--branch", pushed), { env });
  assert.deepEqual(["a.db", "b.db"].map((db) => dir.rows(db, "select id from item")[0].id), [1, 2]);
});
