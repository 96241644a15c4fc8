import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

const columns = (...names) => names.flatMap((name) => ["-c", name]);

test("insert-files stores files and folders, but not its own database", (dir) => {
  dir.write("a.bin", Uint8Array.of(0, 255));
  dir.write("sub/empty", "");
  dir.ok(["insert-files", "x.db", "files", "."]);
  assert.deepEqual(dir.rows("x.db", "select * from files"), [
    { path: "a.bin", content: Uint8Array.of(0, 255), size: 2 },
    { path: "sub/empty", content: new Uint8Array(0), size: 0 },
  ]);
  dir.fails(["insert-files", "x.db", "files", "./sub//empty"], /UNIQUE/);
  dir.write("a.bin", "new");
  dir.ok(["insert-files", "x.db", "files", "a.bin", "--replace"]);
  dir.ok([
    "insert-files",
    "x.db",
    "files",
    "a.bin",
    "--upsert",
    "--alter",
    ...columns("path", "stem"),
    "--pk",
    "path",
  ]);
  assert.deepEqual(dir.arrays("x.db", "select size, stem from files order by path"), [
    [3, "a"],
    [0, null],
  ]);
});

test("insert-files stores every fact", (dir) => {
  dir.write("d/notes.tar.txt", "abc");
  Deno.utimeSync(dir.path("d/notes.tar.txt"), 0, new Date("2024-01-02T03:04:05.250Z"));
  const expected = {
    name: "notes.tar.txt",
    path: "d/notes.tar.txt",
    fullpath: dir.path("d/notes.tar.txt"),
    stem: "notes.tar",
    suffix: ".txt",
    content_text: "abc",
    md5: "900150983cd24fb0d6963f7d28e17f72",
    sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    mode: Deno.statSync(dir.path("d/notes.tar.txt")).mode,
    mtime: 1704164645.25,
    mtime_int: 1704164645,
    mtime_iso: "2024-01-02T03:04:05.250000",
  };
  const facts = columns(...Object.keys(expected), "ctime", "ctime_int", "a:b:ctime_iso");
  dir.ok(["insert-files", "x.db", "t", "d", ...facts]);
  const [{ ctime, ctime_int, "a:b": iso, ...row }] = dir.rows("x.db", "select * from t");
  assert.deepEqual(row, expected);
  assert.equal(ctime_int, Math.floor(ctime));
  assert.equal(ctime_int, Math.floor(Date.parse(`${iso}Z`) / 1000));
});

test("insert-files reads standard input and text", (dir) => {
  dir.ok(["insert-files", "x.db", "t", "-", "--name", "in.txt", "--text"], { stdin: "é\r\n" });
  dir.write("old.txt", Uint8Array.of(0xe9));
  dir.fails(
    ["insert-files", "x.db", "t", "old.txt", "--text"],
    /Could not read file '.*old.txt' as text: .*not UTF-8.*--encoding/,
  );
  dir.ok(["insert-files", "x.db", "t", "old.txt", "--text", "--encoding", "latin-1"]);
  assert.deepEqual(dir.arrays("x.db", "select * from t"), [["in.txt", "é\r\n", 4], [
    "old.txt",
    "é",
    1,
  ]]);
});

test("insert-files refuses what it cannot store, and leaves no database", (dir) => {
  dir.write("a", "");
  dir.fails(["insert-files", "x.db", "t", "a", "-c", "sha265"], /Did you mean "sha256"/);
  dir.fails(["insert-files", "x.db", "t", "-", "-c", "mtime"], /not a fact about standard input/);
  assert.ok(!dir.exists("x.db"));
});
