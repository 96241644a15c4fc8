// Reading works in any state of the file, and leaves nothing behind.
import assert from "node:assert/strict";
import { isInstalled } from "../helpers/programs.ts";
import { STRATA, test } from "../helpers/workdir.ts";

const TABLE = "create table t (a); insert into t values ('kept');";
const IS_ROOT = Deno.build.os !== "windows" && Deno.uid() === 0;

/** Copy a database's files in the middle of a writer's work, which is what a kill leaves. */
function leaveAsKilled(dir, work) {
  using db = dir.open("live.db");
  db.exec(work);
  for (
    const suffix of ["", "-journal", "-wal"].filter((suffix) => dir.exists(`live.db${suffix}`))
  ) {
    Deno.copyFileSync(dir.path(`live.db${suffix}`), dir.path(`data/d.db${suffix}`));
  }
}

const STATES = {
  "at rest": (dir) => dir.setup("data/d.db", TABLE),
  "in WAL mode": (dir) => dir.setup("data/d.db", `pragma journal_mode = wal; ${TABLE}`),
  "with commits in its WAL": (dir) => leaveAsKilled(dir, `pragma journal_mode = wal; ${TABLE}`),
  "with a hot journal": (dir) =>
    leaveAsKilled(
      dir,
      `${TABLE} pragma cache_size = 1; begin; update t set a = 'half done';
       insert into t values (zeroblob(500000))`,
    ),
};

function contents(dir) {
  return Array.from(Deno.readDirSync(dir.path("data")), ({ name }) => name).sort()
    .map((name) => [name, Deno.readFileSync(dir.path("data", name)).toBase64()]);
}

function assertReads(dir, prefix = []) {
  for (const args of [["rows", "data/d.db", "t"], ["data/d.db", "select * from t"]]) {
    const { stdout, stderr } = dir.exec([...prefix, ...STRATA, ...args]);
    assert.equal(stdout, '[{"a": "kept"}]\n', stderr);
  }
}

for (const [state, make] of Object.entries(STATES)) {
  test(`a database ${state} can be read`, (dir) => {
    Deno.mkdirSync(dir.path("data"));
    make(dir);
    const before = contents(dir);
    if (before.length === 1) {
      dir.ok(["tables", "data/d.db"]);
      assert.deepEqual(contents(dir), before);
    }
    assertReads(dir);
    assert.equal(contents(dir).length, 1);
  });

  for (const fileMode of [0o444, 0o644]) {
    test(`a database ${state}, mode ${fileMode.toString(8)}, in a read-only folder`, (dir) => {
      Deno.mkdirSync(dir.path("data"));
      make(dir);
      const before = contents(dir);
      for (const [name] of before) Deno.chmodSync(dir.path("data", name), fileMode);
      Deno.chmodSync(dir.path("data"), 0o555);
      try {
        // Permissions bind root only once it has given up its right to override them.
        assertReads(dir, IS_ROOT ? ["setpriv", "--bounding-set=-dac_override"] : []);
        const canRecover = fileMode === 0o644 && state === "with a hot journal";
        if (!canRecover) assert.deepEqual(contents(dir), before);
      } finally {
        Deno.chmodSync(dir.path("data"), 0o755);
      }
    }, { ignore: Deno.build.os === "windows" || IS_ROOT && !isInstalled("setpriv") });
  }
}
