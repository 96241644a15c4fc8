import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

const OPTIONS = [
  ...["--delimiter", ":", "--escapechar", "^", "--skip-rows", "1", "--headerless", "--empty-null"],
  ...["--stop-after", "1", "--decimal", ",", "--type", "untitled_2", "float"],
];
const COLUMNS = "select untitled_1, untitled_2, untitled_3 from";
const ROWS = [["a:b", 1234.5, null]];

test("every command that reads takes the same options", (dir) => {
  const file = dir.write("t.csv", "Title\na^:b:1.234,5:\nc:2:x\n");
  dir.ok(["insert", "a.db", "i", file, ...OPTIONS]);
  dir.ok([
    "bulk",
    "a.db",
    "insert into i values (:untitled_1, :untitled_2, :untitled_3)",
    file,
    ...OPTIONS,
  ]);
  dir.ok(["csvs", file, "a.db", ...OPTIONS]);
  dir.ok(["snapshot", "a.db", file, "--id", "untitled_1", ...OPTIONS]);
  assert.deepEqual(dir.arrays("a.db", `${COLUMNS} i`), [...ROWS, ...ROWS]);
  for (const table of ["t", "item"]) {
    assert.deepEqual(dir.arrays("a.db", `${COLUMNS} ${table}`), ROWS);
  }
  assert.deepEqual(dir.json(["memory", file, `${COLUMNS} t`, "--arrays", ...OPTIONS]), ROWS);
  const other = dir.write("u.csv", "Other\na^:b:1234,50:\n");
  dir.ok(["diff", file, other, "--id", "untitled_1", "--exit-code", ...OPTIONS]);
});

test("memory's --no-headers is about the output, if that has a header", (dir) => {
  const count = (...words) =>
    dir.ok(["memory", "-", ...words, "--no-headers"], { stdin: "name\nAl\n" });
  assert.equal(count("select count(*) from t", "--csv").trim(), "1");
  assert.equal(count("select count(*) from t", "-r"), "2");
  assert.equal(count("select name from t", "-r"), "Al");
});
