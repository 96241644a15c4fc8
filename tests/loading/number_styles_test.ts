// Numbers as spreadsheets show them stay text, with a note whose advice works.
import assert from "node:assert/strict";
import { withoutNumberStyle } from "../../src/formats/text-numbers.ts";
import { test } from "../helpers/workdir.ts";

const STYLED = 'id,sum\n1,"1,234.5"\n2,(12)\n3,7-\n4,\u22120.5\n5,"2,000"\n6,\uff13\n7,8\n';
const COMMANDS = [
  ["insert", "a.db", "t", "t.csv"],
  ["insert", "a.db", "t", "t.csv", "--convert", "row"],
  ["memory", "t.csv", "--save", "a.db"],
  ["csvs", "t.csv", "a.db"],
];

for (const command of COMMANDS) {
  test(`${command.join(" ")} tells of styled numbers, and reads them when asked`, async (dir) => {
    dir.write("t.csv", STYLED);
    const sums = async () => (await dir.run(["a.db", "select sum from t", "--raw-lines"])).stdout;
    const { stderr } = await dir.run(command);
    assert.match(stderr, /kept "sum" as text; --type COLUMN float --decimal \. reads/);
    assert.match(await sums(), /^1,234.5\n\(12\)\n/);
    Deno.removeSync(dir.path("a.db"));
    const asked = await dir.run([...command, "--type", "sum", "float", "--decimal", "."]);
    assert.doesNotMatch(asked.stderr, /Note|Error/);
    assert.equal(await sums(), "1234.5\n-12.0\n-7.0\n-0.5\n2000.0\n3.0\n8.0\n");
  });
}

test("decimal commas between tabs are reported", async (dir) => {
  dir.write("t.tsv", "id\tsum\n1\t1234,5\n2\t0,25\n");
  const total = ["memory", "t.tsv", "select sum(sum) from t", "--raw-lines"];
  assert.match((await dir.run(total)).stderr, /kept "sum" as text; --decimal , reads/);
  assert.equal((await dir.run([...total, "--decimal", ","])).stdout, "1234.75\n");
});

Deno.test("text that is no styled number is left alone", () => {
  for (const text of ["1,234", "1,23.5", "(007)", "2024-01-02", "1-2", "x\u00b2", "()", " ", "-"]) {
    assert.equal(withoutNumberStyle(text), text);
  }
});

test("white space after the last column is no extra cell", async (dir) => {
  dir.write("t.csv", 'a,b\n1,2\n3,4," \n"\n5,6\n');
  await dir.run(["csvs", "t.csv", "a.db"]);
  for (const source of [["a.db"], ["memory", "t.csv"]]) {
    const { stdout } = await dir.run([...source, "select * from t where a = 3", "--nl"]);
    assert.equal(stdout, '{"a": 3, "b": 4}\n');
  }
});
