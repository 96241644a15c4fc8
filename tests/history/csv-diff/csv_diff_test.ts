import assert from "node:assert/strict";
import { runUnder } from "../../helpers/programs.ts";
import { test } from "../../helpers/workdir.ts";

function diff(dir, previous, current, ...options) {
  const files = [dir.write("previous", previous), dir.write("current", current)];
  const { code, stdout, stderr } = runUnder(dir, "csv-diff", [...files, ...options]);
  assert.equal(code, 0, stderr);
  return stdout;
}

const OLD = "id,kind,height,plot\n1,oak,4,a\n2,elm,7,b\n";
const NEW = 'id;kind;height;note\n1;oak;5;x\n3;"the ""ash""";;y\n';

test("the text has a section for each kind of change", (dir) => {
  const options = ["--key=id", "--singular=tree", "--show-unchanged"];
  assert.equal(
    diff(dir, OLD, NEW, ...options),
    `1 column added, 1 column removed, 1 tree changed, 1 tree added, 1 tree removed

1 column added

  note

1 column removed

  plot

1 tree changed

  id: 1
    height: "4" => "5"

    Unchanged:
      kind: "oak"
      plot: "a"

1 tree added

  id: 3
  kind: the "ash"
  height: \n  note: y

1 tree removed

  id: 2
  kind: elm
  height: 7
  plot: b
`,
  );
});

test("one kind of change has no heading, and none is a blank line", (dir) => {
  assert.equal(diff(dir, OLD, OLD), "\n");
  assert.equal(
    diff(dir, "n\n", "n\n1\n\n2\n", "--plural", "trees", "--extra", "link", "/{{n}}/{n}"),
    "2 trees added\n\n  n: 1\n  extras:\n    link: /{n}/1\n\n  n: 2\n  extras:\n    link: /{n}/2\n",
  );
});

test("JSON values are compared and shown as Python does it", (dir) => {
  const files = [
    '[{"k": 1, "n": 1, "on": true, "list": ["é"]}]',
    '[{"k": 1, "n": 1.0, "on": null, "list": 2.0}]',
  ];
  assert.equal(
    diff(dir, ...files, "--format", "json", "--key", "k"),
    '1 row changed\n\n  k: 1\n    on: "True" => "None"\n    list: "["\\u00e9"]" => "2.0"\n',
  );
  const changed = [{ key: "1", changes: { height: ["4", "5"] } }];
  const expected = { added: [], removed: [], changed, columns_added: [], columns_removed: [] };
  assert.equal(
    diff(dir, OLD, OLD.replace("4", "5"), "--key", "id", "--json"),
    `${JSON.stringify(expected, null, 4)}\n`,
  );
});

test("a failed download or a wrong key is an error, and removes no rows", (dir) => {
  const fails = (text, key, pattern) =>
    dir.fails(
      ["csv-diff", dir.write("a.csv", OLD), dir.write("b.csv", text), "--key", key],
      pattern,
    );
  fails("", "id", /b.csv: it is empty/);
  fails("<!DOCTYPE html><html></html>", "id", /web page/);
  fails(OLD, "ID", /a.csv: there is no column "ID". Did you mean "id"/);
});
