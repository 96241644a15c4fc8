import assert from "node:assert/strict";
import { WholeFloat } from "../../../src/base/value.ts";
import { read, rowsOf } from "../../helpers/read.ts";

const YAML = { format: "yaml" };
const XML = { format: "xml" };

Deno.test("YAML follows the 1.2 core schema, exactly", async () => {
  const cases = {
    "no": "no",
    "2024-01-02": "2024-01-02",
    "12:30": "12:30",
    "true": true,
    "~": null,
    "1.0": new WholeFloat(1),
    "0x1f": 31,
    "0xFFFFFFFFFFFFFFFFFF": "0xFFFFFFFFFFFFFFFFFF",
    "1e3": new WholeFloat(1000),
    "-.inf": -Infinity,
    "+1.5": 1.5,
    "007": "007",
    "+15551234": "+15551234",
    "9007199254740993": 9007199254740993n,
    "99999999999999999999": "99999999999999999999",
    "!!timestamp 2024-01-02": "2024-01-02",
    "!!str 5": "5",
  };
  for (const [text, value] of Object.entries(cases)) {
    assert.deepEqual((await read(`- a: ${text}\n`, YAML)).records[0].values, [value], text);
  }
  assert.deepEqual((await read("2: a\n1.10: b\n__proto__: c\n", YAML)).records[0].keys, [
    "2",
    "1.10",
    "__proto__",
  ]);
});

Deno.test("YAML records may be items, documents, or under a key", async () => {
  const rows = [{ a: 1 }, { a: 2 }];
  const texts = [
    "---\n# note\n- a: 1\n\n-\n  a: 2",
    "  - a: 1\r  - a: 2\r",
    "a: 1\n---\na: 2\n---\n",
    "[{a: 1}, {a: 2}]",
    "title: x\nitems:\n- a: 1\n- a: 2\n",
  ];
  for (const text of texts) assert.deepEqual(await rowsOf(text, { ...YAML, findPath: true }), rows);
  assert.deepEqual(await rowsOf("x:\n  y: [{a: 1}, {a: 2}]", { ...YAML, path: "x.y" }), rows);
  await assert.rejects(read("- a: 1\n\tb: 2\n", YAML), /Indent with spaces, not tabs/);
  await assert.rejects(read("- a:\xa01\n  b: 2\n", YAML), /no-break space/);
  await assert.rejects(read("x: 1", { ...YAML, path: "items" }), /nothing at the path "items"/);
  await assert.rejects(read("- a: 1\n- text\n", YAML), /must be a YAML mapping, not "text"/);
  await assert.rejects(read("- a: 1\n- a: 2\n  b: c: d\n", YAML), /line 3: not YAML/);
});

Deno.test("YAML aliases and merges work, and their expansion is capped", async () => {
  assert.deepEqual(
    await rowsOf("- &base {a: 1, b: 2}\n- {b: 3, <<: *base}\n- c: *base\n", YAML),
    [{ a: 1, b: 2 }, { a: 1, b: 3 }, { c: { a: 1, b: 2 } }],
  );
  const levels = Array.from({ length: 12 }, (_, i) => `- k: &a${i + 1} [${`*a${i},`.repeat(9)}]\n`);
  await assert.rejects(read(`- k: &a0 lol\n${levels.join("")}`, YAML), /aliases expand .*limit/);
  await assert.rejects(read("a: &self [*self]", YAML), /no complete &self/);
  for (const depth of [600, 1_000_000]) {
    await assert.rejects(read(`a: ${"[".repeat(depth)}${"]".repeat(depth)}`, YAML), /500 levels/);
  }
});

Deno.test("XML attributes and children become columns", async () => {
  const text = `<?xml version="1.0"?>
    <list xmlns="urn:x">
      <item id="007" name="attribute">
        <name>A &amp; <![CDATA[<B>]]></name><tag>x</tag><tag>y</tag><price unit="€">5</price><no/>
      </item>
      <item id="2">some <b>bold</b> text</item>
    </list>`;
  const { rows, notes } = await read(text);
  assert.deepEqual(rows, [
    {
      "id": "007",
      "@name": "attribute",
      "name": "A & <B>",
      "tag": ["x", "y"],
      "price": { unit: "€", text: "5" },
      "no": "",
    },
    { id: "2", b: "bold", text: "some bold text" },
  ]);
  assert.match(notes[0], /took the records from "item"/);
  for (const path of ["item", "list.item", "/list/item"]) {
    assert.deepEqual(await read(text, { path }).then((r) => [r.rows, r.notes]), [rows, []]);
  }
  await assert.rejects(read(text, { path: "items" }), /Did you mean "item"/);
  const empty = await read("<feed><title>Outages</title></feed>", { path: "item" });
  assert.deepEqual(empty.rows, []);
  assert.match(empty.notes[0], /no element "item"/);
});

Deno.test("the repeated XML element is found", async () => {
  const cases = {
    "<rss><channel><title>t</title><i><a>1</a></i><i><a>1</a></i></channel></rss>": 2,
    '<feed><link to="x"/><link to="y"/><e><a>1</a></e><e><a>1</a></e></feed>': 2,
    "<list><i><a>1</a></i></list>": 1,
    "<list><a>1</a><a>1</a></list>": 2,
    "<record><a>1</a></record>": 1,
    "<list/>": 0,
  };
  for (const [text, length] of Object.entries(cases)) {
    assert.deepEqual(await rowsOf(text, XML), Array(length).fill({ a: "1" }), text);
  }
  await assert.rejects(read('<r><a x=""/><a x=""/><b x=""/><b x=""/></r>', XML), /a, --path b/);
  await assert.rejects(read("\n<r>\n<a></b></r>", XML), /line 3: not XML/);
});

Deno.test("the XML path that is found gives the same records when it is named", async () => {
  const x = '<x a="1"/>';
  const cases = [
    [`<r><new>${x}${x}</new><old>${x}</old></r>`, "x", 3],
    [`<r><new>${x}${x}</new><old>${x}${x}</old></r>`, "x", 4],
    [`<r><x>${x}${x}</x></r>`, "x/x", 2],
  ];
  for (const [text, path, length] of cases) {
    const { rows, notes } = await read(text, XML);
    assert.deepEqual(rows, Array(length).fill({ a: "1" }), text);
    assert.ok(notes[0].includes(`"${path}"`), notes[0]);
    assert.deepEqual(await rowsOf(text, { ...XML, path }), rows);
  }
});

Deno.test("a server's error message is not an empty list of XML records", async () => {
  const replies = ["<error>Slow down</error>", "<Error><Code>503</Code></Error>", "<html/>"];
  for (const text of replies) {
    await assert.rejects(read(text, { ...XML, path: "item" }), /looks like an error message/);
  }
  await assert.rejects(read('<error code="503"/>', XML), /looks like an error message/);
  assert.deepEqual(await rowsOf("<errors/>", { ...XML, path: "error" }), []);
  assert.deepEqual(await rowsOf("<feed><title>x</title></feed>", { ...XML, path: "item" }), []);
});

Deno.test("XML entities are capped, and external ones are never read", async () => {
  const file = (entities, body) => `<!DOCTYPE r [${entities}]><r><a>${body}</a></r>`;
  assert.deepEqual(await rowsOf(file('<!ENTITY x "&#233;"><!ENTITY y "&x;&amp;">', "&y;")), [
    { a: "é&" },
  ]);
  await assert.rejects(read(file('<!ENTITY x SYSTEM "other.txt">', "&x;")), /external entity/);
  const levels = Array.from(
    { length: 12 },
    (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(9)}">`,
  );
  await assert.rejects(read(file(`<!ENTITY e0 "lol">${levels.join("")}`, "&e12;")), /limit/);
  await assert.rejects(read(file('<!ENTITY x "&x;">', "&x;")), /limit/);
  await assert.rejects(read("<a>".repeat(600), XML), /500 levels/);
});
