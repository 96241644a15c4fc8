// A scratch folder in which tests drive the real executable.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Connection } from "../../src/sqlite/connection.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The command line that starts strata: STRATA_BIN if it is set, else this checkout. */
export const STRATA = Deno.env.get("STRATA_BIN")
  ? [Deno.env.get("STRATA_BIN")]
  : [Deno.execPath(), "run", "-A", "--quiet", join(ROOT, "main.ts")];

export class Workdir {
  root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "strata-test-" }));

  /** Keeps the user's own plugins and git settings out of the tests. */
  env = {
    STRATA_CONFIG_DIR: join(this.root, ".config"),
    STRATA_CACHE_DIR: join(this.root, ".cache"),
    GIT_CONFIG_GLOBAL: join(this.root, ".gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
    // A packaged executable must find its own SQLite.
    ...Deno.env.get("STRATA_BIN") ? { DENO_SQLITE_PATH: "" } : {},
  };

  path(...names) {
    return join(this.root, ...names);
  }

  /** Write text or bytes as they are, and anything else as JSON. */
  write(name, content) {
    Deno.mkdirSync(dirname(this.path(name)), { recursive: true });
    if (content instanceof Uint8Array) Deno.writeFileSync(this.path(name), content);
    else {
      const text = typeof content === "string" ? content : JSON.stringify(content);
      Deno.writeTextFileSync(this.path(name), text);
    }
    return name;
  }

  read(name) {
    return Deno.readTextFileSync(this.path(name));
  }

  exists(name) {
    try {
      return Boolean(Deno.lstatSync(this.path(name)));
    } catch {
      return false;
    }
  }

  /** Run any program here. Options: stdin, env, cwd. */
  exec([program, ...args], { stdin = "", env = {}, cwd = "." } = {}) {
    const result = spawnSync(program, args, {
      cwd: this.path(cwd),
      input: stdin,
      env: { ...Deno.env.toObject(), ...this.env, ...env },
      maxBuffer: 1 << 30,
    });
    if (result.error && result.error.code !== "EPIPE") throw result.error;
    return {
      code: result.status,
      stdout: result.stdout.toString(),
      stderr: result.stderr.toString(),
      bytes: new Uint8Array(result.stdout),
    };
  }

  run(args, options) {
    return this.exec([...STRATA, ...args], options);
  }

  /** Run strata, expect success, and return stdout. */
  ok(args, options) {
    const result = this.run(args, options);
    assert.equal(result.code, 0, `strata ${args.join(" ")}\n${result.stderr}`);
    return result.stdout;
  }

  json(args, options) {
    return JSON.parse(this.ok(args, options));
  }

  /** Run strata, and expect a clean error that matches `pattern`. Options: also code (default 1). */
  fails(args, pattern, { code = 1, ...options } = {}) {
    const result = this.run(args, options);
    assert.match(result.stderr, pattern);
    assert.doesNotMatch(result.stderr, /bug in strata/);
    assert.equal(result.code, code, result.stderr);
    return result;
  }

  /** Start strata without waiting for it. Takes Deno.Command's options. */
  spawn(args, { env = {}, ...options } = {}) {
    return new Deno.Command(STRATA[0], {
      args: [...STRATA.slice(1), ...args],
      cwd: this.root,
      env: { ...this.env, ...env },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      ...options,
    }).spawn();
  }

  open(database) {
    return new Connection(this.path(database));
  }

  /** Run a SQL script, creating the database if need be. */
  setup(database, script) {
    using db = this.open(database);
    db.exec(script);
    return database;
  }

  /** A query's rows as objects. */
  rows(database, sql, params) {
    using db = this.open(database);
    return db.all(sql, params);
  }

  /** A query's rows as arrays. */
  arrays(database, sql, params) {
    using db = this.open(database);
    using statement = db.prepare(sql);
    return [...statement.arrays(params)];
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.root, { recursive: true });
  }
}

/** A test that gets its own Workdir. Options are Deno.test's, such as `ignore`. */
export function test(name, body, options = {}) {
  Deno.test(name, options, async () => {
    using dir = new Workdir();
    await body(dir);
  });
}
