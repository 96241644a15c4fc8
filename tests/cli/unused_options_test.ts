import assert from "node:assert/strict";
import { test } from "../helpers/workdir.ts";

test("an option that can have no effect is named, and the command still works", (dir) => {
  dir.setup("a.db", "create table t (a text); insert into t values ('x')");
  dir.write("t.csv", "a\n1\n");
  dir.write("t.json", [{ a: "y" }]);
  for (
    const [line, ...patterns] of [
      [
        "rows a.db t --table --csv --nl -p n 1",
        /--csv has no effect with --table/,
        /--nl has no effect/,
        /-p has no effect/,
      ],
      [
        "insert a.db t t.json --replace --not-null a --type a integer --strict --skip-rows 1",
        /--strict and --not-null a and --type a have no effect on the existing table/,
        /--replace has no effect while "t" has no key/,
        /--skip-rows has no effect on input that is read as json/,
      ],
      ["memory t.csv --schema --dump --csv", /--schema has no effect with --dump/, /--csv has no/],
      ["csvs t.csv b.db -df %Y --no-index-fks", /-df has no effect/, /--no-index-fks has no/],
      ["indexes a.db tt", /no table "tt". Did you mean "t"/],
    ]
  ) {
    const { code, stderr } = dir.run(line.split(" "));
    assert.equal(code, 0, stderr);
    for (const pattern of patterns) assert.match(stderr, pattern);
  }
});

test("a script that made the table can run again in silence", (dir) => {
  dir.write("t.csv", "id,a\n1,2\n");
  const line = "insert a.db t t.csv --pk id --replace --not-null a --type a float --default a 0";
  for (let run = 0; run < 2; run++) assert.equal(dir.run(line.split(" ")).stderr, "");
});
