import assert from "node:assert/strict";
import { settleLanguage } from "../../src/scripting/language.ts";
import { isInstalled, runUnder } from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

const withPython = { ignore: !isInstalled("python3") };

/** An entry is code for `convert`, or the code, its parameter and its imports. */
async function settle(entry, usualLanguage) {
  const [code, parameter, ...imports] = typeof entry === "string" ? [entry, "value"] : entry;
  const notes = [];
  const settings = { usualLanguage, note: (message) => notes.push(message) };
  const { language } = await settleLanguage({ code, parameter, imports }, settings);
  return { code, language, notes: notes.join() };
}

async function alwaysRunsAs(expected, option, entries) {
  for (const entry of entries) {
    for (const usual of ["javascript", "python"]) {
      const { code, language, notes } = await settle(entry, usual);
      assert.equal(language, expected, code);
      assert.match(notes, usual === expected ? /^$/ : option, code);
    }
  }
}

Deno.test("code that can only be JavaScript runs so under every name", () =>
  alwaysRunsAs("javascript", /--js/, [
    "value.toUpperCase()",
    'value.replace(/,/g, "")',
    'value.replace(",", "").trim()',
    "value.length",
    "value?.[0]",
    "`${value}!`",
    "Math.round(value)",
    "parseInt(value)",
    "value ? 1 : 0",
    'value && value.split("=", 1)',
    "(text) => text",
    "{id: value, type: 1}",
    '{"ok": true}',
    "const a = value\nreturn a",
    "// Twice as much.\nreturn value * 2",
    "json.loads(value).items",
    "r.parsedate(value).slice(0, 4)",
    ["row.total = row.count * 2", "row"],
    ['delete row["a"]', "row"],
    ["{line}", "line"],
    ["JSON.parse(content)", "content"],
    ["path.basename(value)", "value", "path"],
    ["shout.loud", "value", "./shout.js"],
    ["function f(x) { return x }", undefined],
    ["export const rows = []", undefined],
  ]));

Deno.test(
  "code that can only be Python runs so under every name",
  withPython,
  () =>
    alwaysRunsAs("python", /--python/, [
      "value.strip().lower()",
      "int(value)",
      "str.upper",
      "value[:3]",
      'value.find("x")',
      '"-".join(value.split(" "))',
      'value.split(sep=",")',
      'f"{value}!"',
      "value or None",
      "value * 2  # twice",
      "lambda text: text",
      'json.loads(value).get("a")',
      'name = value.split(" ")\nreturn name[0]',
      "\n    import re\n    return re.escape(value)\n    ",
      '__import__("re").search("a", value)[0]',
      ['re.sub("a", "b", value)', "value", "re"],
      ["os.path.basename(value)", "value", "os"],
      ['row["ok"] = True', "row"],
      ['del row["a"]', "row"],
      ["json.loads(content.decode())", "content"],
      ["def f(x): return x", undefined],
    ]),
);

Deno.test(
  "code that could be either follows the name, with a note if it matters",
  withPython,
  async () => {
    const differs = [
      'value.replace(",", "")',
      "value // 10",
      "value.split()[0]",
      'value.split("/")[-1]',
    ];
    for (const entry of [...differs, "value * 2", 'value.split(",")[0]', '{"a": value}']) {
      assert.deepEqual(await settle(entry, "python"), {
        code: entry,
        language: "python",
        notes: "",
      });
      const { language, notes } = await settle(entry, "javascript");
      assert.equal(language, "javascript");
      assert.match(notes, differs.includes(entry) ? /--python/ : /^$/, entry);
    }
    assert.equal((await settle("value * 2 // twice as much", "python")).language, "javascript");
    assert.equal((await settle("valeu + 1", "javascript")).language, "javascript");
  },
);

test("--python and --js outrank the name", (dir) => {
  dir.setup(
    "a.db",
    "create table t (a, b, c, d); insert into t values ('1,2,3', '1,2,3', '1,2,3', '1,2,3')",
  );
  const convert = (
    column,
    ...flags
  ) => ["convert", "a.db", "t", column, 'value.replace(",", "")', ...flags];
  dir.ok(convert("a"));
  dir.ok(convert("b", "--python"));
  runUnder(dir, "sqlite-utils", convert("c"));
  runUnder(dir, "sqlite-utils", convert("d", "--js"));
  assert.deepEqual(dir.arrays("a.db", "select * from t"), [["12,3", "123", "123", "12,3"]]);
  dir.fails(convert("a", "--js", "--python"), /not both/, { code: 2 });
  dir.fails(["a.db", "select 1", "--python"], /is for code/, { code: 2 });
}, withPython);

test("without Python, its code is refused, and JavaScript and recipes still run", (dir) => {
  dir.setup("a.db", "create table t (a); insert into t values (' 5 May 2020')");
  const env = { STRATA_PYTHON: dir.path("missing") };
  const convert = (code) =>
    runUnder(dir, "sqlite-utils", ["convert", "a.db", "t", "a", code], { env });
  for (const code of ["value.strip()", 'value.replace(" ", "")']) {
    const result = convert(code);
    assert.match(result.stderr, /needs Python, but .* was not found/);
    assert.equal(result.code, 1);
  }
  assert.equal(convert("value.trim()").code, 0);
  assert.equal(convert("r.parsedate(value, dayfirst=True)").code, 0);
  assert.deepEqual(dir.arrays("a.db", "select a from t"), [["2020-05-05"]]);
  dir.fails(["insert", "new.db", "t", "--code", "def rows(): yield {}"], /needs Python/, { env });
  assert.equal(dir.exists("new.db"), false);
});
