// Real git repositories for tests, written in one go with fast-import.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";

const encoder = new TextEncoder();

export class Repo {
  #day = 0;

  constructor(dir, name = "repo", initOptions = []) {
    this.dir = dir;
    this.name = name;
    this.branch = "main";
    assert.equal(dir.exec(["git", "init", "-q", "-b", "main", ...initOptions, name]).code, 0);
  }

  path(file = "") {
    return this.dir.path(this.name, file);
  }

  git(...args) {
    const who = ["-c", "user.name=Scraper", "-c", "user.email=scraper@example.com"];
    const result = this.dir.exec(["git", "-C", this.name, ...who, ...args]);
    assert.equal(result.code, 0, result.stderr);
    return result.stdout.trim();
  }

  /**
   * Make one commit for each `{ path: content }`, a day apart from 2024-01-01 at noon, and return
   * their hashes. Content is text, bytes, null to delete the file, or else written as JSON.
   * Options: branch, from, merge, message, dates (as git's raw `seconds +offset`).
   */
  commits(changes, { branch = this.branch, from, merge, message = "", dates = [] } = {}) {
    const tip = this.dir.exec(["git", "-C", this.name, "rev-parse", "-q", "--verify", branch]);
    const parent = from ?? tip.stdout.trim();
    const parts = changes.flatMap((files, i) => [
      `commit refs/heads/${branch}\nmark :${i + 1}\n`,
      `committer Scraper <scraper@example.com> ${dates[i] ?? this.#nextDate()}\n`,
      `data ${bytesOf(message).length}\n${message}\n`,
      i === 0 && parent ? `from ${parent}\n` : "",
      i === 0 && merge ? `merge ${merge}\n` : "",
      ...Object.entries(files).flatMap(([path, content]) => fileCommand(path, content)),
      `\nget-mark :${i + 1}\n`,
    ]);
    const stdin = Buffer.concat(parts.map(bytesOf));
    const result = this.dir.exec(["git", "-C", this.name, "fast-import", "--quiet", "--force"], {
      stdin,
    });
    assert.equal(result.code, 0, result.stderr);
    return result.stdout.trim().split("\n");
  }

  /** One commit for each version of one file. */
  versions(file, contents, options) {
    return this.commits(contents.map((content) => ({ [file]: content })), options);
  }

  #nextDate() {
    return `${Date.UTC(2024, 0, ++this.#day, 12) / 1000} +0000`;
  }
}

function bytesOf(content) {
  if (content instanceof Uint8Array) return content;
  return encoder.encode(typeof content === "string" ? content : JSON.stringify(content, null, 1));
}

function fileCommand(path, content) {
  if (content === null) return [`D ${JSON.stringify(path)}\n`];
  const bytes = bytesOf(content);
  return [`M 100644 inline ${JSON.stringify(path)}\ndata ${bytes.length}\n`, bytes, "\n"];
}

/** Commit the versions of one file to a new repository, and import them into h.db. */
export function imported(dir, contents, args = ["--id", "id"], file = "data.json") {
  const repo = new Repo(dir);
  const hashes = repo.versions(file, contents);
  const command = ["history", "h.db", `repo/${file}`, ...args];
  const { code, stderr } = dir.run(command);
  assert.equal(code, 0, stderr);
  return { repo, hashes, stderr, command, sql: (sql) => dir.arrays("h.db", sql) };
}

/** The rows and columns of every table of a history, but for the bookmark in `_strata`. */
export function contentOf(db) {
  const names = db.column(
    "select name from sqlite_master where type = 'table' and name != '_strata' order by name",
  );
  return Object.fromEntries(names.map((name) => [name, {
    columns: [...db.arrays("select name, type from pragma_table_info(?)", [name])],
    rows: [...db.arrays(`select * from "${name}"`)],
  }]));
}
