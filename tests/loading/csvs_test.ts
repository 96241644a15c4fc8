import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { test } from "../helpers/workdir.ts";

const VOTES =
  "county,party,candidate,votes\nClark,Red,Ann Lee,5\nLake,,Bo Chan,\nClark,Blue,Cy,7\n";

const words = (line) => line.split(" ");
const all = (dir, table) => dir.arrays("x.db", `select * from "${table}"`);
const names = (dir, type) =>
  dir.arrays("x.db", "select name from sqlite_master where type = ? order by 1", [type]).flat()
    .filter((name) => !/_fts_|^sqlite_/.test(name));
const schema = (dir, table) =>
  dir.arrays("x.db", "select name || ' ' || type from pragma_table_info(?)", [table]).join(", ");
const matches = (dir, index, query) =>
  dir.arrays("x.db", `select rowid from "${index}"(?) order by 1`, [query]).flat();

test("csvs makes a table of each file, folder entry and pattern match", (dir) => {
  for (const name of words("a.csv d/b.csv d/e/c.CSV d/._b.csv d/no.txt g/a.csv")) {
    dir.write(name, VOTES);
  }
  dir.write("d/z.csv.gz", gzipSync(VOTES));
  assert.equal(dir.ok(words("csvs a.csv d g/*.csv x")), "Created x.db from 5 CSV files\n");
  assert.deepEqual(names(dir, "table"), ["./b", "./z", "a", "a-1", "e/c"]);
  assert.deepEqual(all(dir, "./z")[1], ["Lake", null, "Bo Chan", null]);
  assert.equal(dir.ok(words("csvs a.csv x.db")), "Added 1 CSV file to x.db\n");
  assert.equal(all(dir, "a").length, 6);
  dir.ok(words("csvs - x.db -t a --replace-tables"), { stdin: "n\n1\n" });
  assert.deepEqual(all(dir, "a"), [[1]]);
});

test("csvs finds types from every row, and alters no value", (dir) => {
  dir.write("a.csv", "i,f,whole,yes,code,na,none\n1,1,1.0,True,007,NA,\n,2.5,2.0,false,1,1,\n");
  dir.write("header.csv", "a,b\n");
  const { stderr } = dir.run(words("csvs a.csv header.csv x.db"));
  assert.equal(stderr, 'Note: a.csv: kept "na" as text, as it has "NA" among its numbers\n');
  assert.equal(
    schema(dir, "a"),
    "i INTEGER, f REAL, whole INTEGER, yes INTEGER, code TEXT, na TEXT, none INTEGER",
  );
  assert.deepEqual(all(dir, "a"), [[1, 1, 1, 1, "007", "NA", null], [
    null,
    2.5,
    2,
    0,
    "1",
    "1",
    null,
  ]]);
  assert.equal(schema(dir, "header"), "a TEXT, b TEXT");
  dir.ok(words("csvs a.csv x.db --just-strings --replace-tables"));
  assert.deepEqual(all(dir, "a")[0], ["1", "1", "1.0", "True", "007", "NA", null]);
});

test("csvs -t fits one table to all the files", (dir) => {
  dir.write("a.csv", "n;code;ok\n1,5;1,50;true\n");
  dir.write("b.csv", 'CODE,n,ok,more\n"1,500",2,maybe,x\n');
  dir.ok(words("csvs a.csv b.csv x.db -t t --replace-tables --filename-column file"));
  assert.equal(schema(dir, "t"), "n REAL, code TEXT, ok TEXT, more TEXT, file TEXT");
  assert.deepEqual(all(dir, "t"), [[1.5, "1,50", "true", null, "a"], [
    2,
    "1,500",
    "maybe",
    "x",
    "b",
  ]]);
});

test("csvs -c makes lookup tables, keys, indexes and full-text indexes", (dir) => {
  dir.write("v.csv", VOTES);
  const command = words(
    "csvs v.csv x.db -c COUNTY:County:name -c party -f party -f candidate -i county,votes",
  );
  dir.ok(command);
  assert.deepEqual(
    names(dir, "table"),
    words("County County_name_fts party party_value_fts v v_fts"),
  );
  assert.deepEqual(names(dir, "index"), ['"v_COUNTY"', '"v_county_votes"', '"v_party"']);
  assert.deepEqual(all(dir, "v"), [[1, 1, "Ann Lee", 5], [2, null, "Bo Chan", null], [
    1,
    2,
    "Cy",
    7,
  ]]);
  assert.deepEqual(
    dir.arrays("x.db", `select "from", "table", "to" from pragma_foreign_key_list('v') order by 1`),
    [["county", "County", "id"], ["party", "party", "id"]],
  );

  dir.write("v.csv", "county,party,candidate,votes\nPine,Blue,Di,1\n");
  dir.ok(command);
  assert.deepEqual(all(dir, "County"), [[1, "Clark"], [2, "Lake"], [3, "Pine"]]);
  assert.deepEqual(matches(dir, "County_name_fts", "pine"), [3]);
  assert.deepEqual(matches(dir, "v_fts", "blue"), [3, 4]);
  dir.ok([...command, "--replace-tables"]);
  assert.deepEqual(matches(dir, "v_fts", "blue"), [1]);

  dir.fails(words("csvs v.csv x.db"), /"county" .* refers to "County"/);
  dir.fails([...command, "-c", "candidate"], /refers to no lookup table/);
  assert.ok(!names(dir, "table").includes("candidate"));
});

test("csvs can share a lookup table, and leave out its indexes", (dir) => {
  dir.write("f.csv", "a,b\nx,z\ny,x\n");
  dir.ok(words("csvs f.csv x.db -c a:L -c b:L --no-index-fks --no-fulltext-fks"));
  assert.deepEqual(all(dir, "f"), [[1, 3], [2, 1]]);
  assert.deepEqual([names(dir, "table"), names(dir, "index")], [["L", "f"], []]);
});

test("csvs shapes columns, and adds fixed ones and a primary key", (dir) => {
  dir.write("v.csv", VOTES);
  dir.ok([
    ...words("csvs v.csv x.db --shape votes:n(REAL),candidate:who,party(numeric) -pk who -pk big"),
    ...words("--fixed-column tag 01 --fixed-column-int big 9007199254740993"),
    ...words("--fixed-column-float rate 2"),
  ]);
  assert.equal(
    schema(dir, "v"),
    "party NUMERIC, who TEXT, n REAL, tag TEXT, big INTEGER, rate REAL",
  );
  assert.deepEqual(all(dir, "v")[0], ["Red", "Ann Lee", 5, "01", 9007199254740993n, 2]);
  dir.fails(
    words("csvs v.csv x.db --shape candidate:who --fixed-column-int big 9007199254740993"),
    /v.csv: line 2: .*UNIQUE/,
  );
});

test("csvs settles the order of day and month for a whole column", (dir) => {
  dir.write("d.csv", "day,at\n01/02/2024,3 Jan 2024 10:30pm\n25/02/2024,\n");
  dir.ok(words("csvs d.csv x.db -d day -dt at"));
  assert.deepEqual(all(dir, "d"), [["2024-02-01", "2024-01-03T22:30:00"], ["2024-02-25", null]]);
  dir.write("e.csv", "day\n01/02/2024\n");
  dir.fails(words("csvs e.csv x.db -d day"), /e.csv: column "day": .*month first.*-df/);
  dir.ok(words("csvs e.csv x.db -d day -df %m/%d/%Y -c day"));
  assert.deepEqual(all(dir, "day"), [[1, "2024-01-02"]]);
});

test("csvs stops at a long row, unless told to skip it", (dir) => {
  dir.write("good.csv", VOTES);
  dir.write("a.csv", "a,b\n1,2\n3,4,5\n6\n");
  dir.fails(words("csvs good.csv a.csv x.db"), /a.csv: line 3: .*--skip-errors/);
  assert.ok(!dir.exists("x.db"));
  assert.match(dir.run(words("csvs a.csv x.db --skip-errors")).stderr, /skipped 1 row/);
  assert.deepEqual(all(dir, "a"), [[1, 2], [6, null]]);
});

test("csvs keeps a late cell under a delimiter that ends the header", (dir) => {
  const text = `a,\n${"1,\n".repeat(600)}`;
  dir.ok(["csvs", dir.write("a.csv", text), dir.write("b.csv", `${text}2,x\n`), "x.db"]);
  assert.equal(schema(dir, "a"), "a INTEGER");
  assert.deepEqual(all(dir, "b").at(-1), [2, "x"]);
});

test("csvs takes a separator, and can ignore quotes", (dir) => {
  dir.write("a.txt", 'a\tb\n"x\t"y"\n');
  dir.ok(["csvs", "a.txt", "x.db", "-s", "\t", "-q", "3"]);
  assert.deepEqual(all(dir, "a"), [['"x', '"y"']]);
});

test("csvs downloads URLs", async (dir) => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => url.includes("votes") ? new Response(VOTES) : new Response("", { status: 404 }),
  );
  const run = (path) =>
    dir.spawn(["csvs", `http://127.0.0.1:${server.addr.port}/${path}`, "x.db"]).output();
  assert.equal((await run("data/votes.csv?v=1")).code, 0);
  assert.equal(all(dir, "votes").length, 3);
  const { code, stderr } = await run("gone.csv?token=secret");
  assert.equal(code, 1);
  assert.match(new TextDecoder().decode(stderr), /gone.csv: the server answered 404/);
});

test("csvs explains a wrong command line", (dir) => {
  dir.write("v.csv", VOTES);
  const cases = {
    "v.csv w.csv": /Name the database last/,
    "nope.csv x.db": /'nope.csv' does not exist/,
    "v.csv x.db -f candidat": /Did you mean "candidate"/,
    "v.csv x.db -pk id": /-pk names "id"/,
    "v.csv x.db -d day": /No file has the date column "day"/,
    "v.csv x.db -c party:v": /both a file's table and a lookup table/,
  };
  for (const [line, pattern] of Object.entries(cases)) {
    dir.fails(words(`csvs ${line}`), pattern, { code: 2 });
  }
  dir.fails(words("csvs v.csv x.db --shape vote"), /Did you mean "votes"/);
  assert.ok(!dir.exists("x.db"));
});
