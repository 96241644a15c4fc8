import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Input } from "../../../../src/formats/read/input.ts";
import { ElementParser } from "../../../../src/formats/read/xml/elements.ts";
import { QuickParser } from "../../../../src/formats/read/xml/quick.ts";
import { fieldsOf } from "../../../../src/formats/read/xml/values.ts";
import { bytesOf, read, rowsOf } from "../../../helpers/read.ts";

const RUNS = Number(Deno.env.get("STRATA_TEST_RUNS") ?? 3000);

Deno.test("whatever the quick parser accepts, the library reads the same", () => {
  const joined = (parts, maxLength) => fc.array(parts, { maxLength }).map((all) => all.join(""));
  const sound = [
    ..."a é\n\r\t]>😀\ufeff",
    "\r\n",
    "&amp;",
    "&#10;",
    "&#xD;",
    "&#x1F600;",
    "x".repeat(130),
  ];
  const odd = [
    ..."<&'\"=/\x01\uffff",
    "]]>",
    "&#0;",
    "&#xD800;",
    "&#X41;",
    "&nbsp;",
    "<!--a-->",
    " a='1'",
  ];
  const text = joined(fc.constantFrom(...sound), 4);
  const attribute = fc.tuple(fc.constantFrom("a", "b", "p:c", "xmlns", "xmlns:p"), text)
    .map(([name, value]) => ` ${name}="${value}"`);
  const { element } = fc.letrec((tie) => ({
    element: fc.tuple(
      fc.constantFrom("a", "b.1", "p:c"),
      joined(attribute, 2),
      joined(tie("part"), 3),
    )
      .map(([name, rest, inner]) =>
        inner ? `<${name}${rest}>${inner}</${name}>` : `<${name}${rest}/>`
      ),
    part: fc.oneof(
      { maxDepth: 3 },
      text,
      text.map((text) => `<![CDATA[${text}]]>`),
      tie("element"),
    ),
  }));
  const edit = fc.option(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom("", ...odd)), { freq: 2 });
  let accepted = 0;
  const agrees = (xml, edit) => {
    const [at, cut, insert] = edit ? [1 + edit[0] % xml.length, edit[1], edit[2]] : [0, 0, ""];
    const input = new Input(bytesOf(xml.slice(0, at) + insert + xml.slice(at + cut)));
    const quick = new QuickParser(input);
    const found = quick.element(0);
    if (found === undefined) return;
    accepted++;
    const parser = new ElementParser(undefined, (line) => line);
    parser.write(input.text(0, quick.at));
    parser.close();
    assert.deepEqual(fieldsOf(found), fieldsOf(parser.finished[0]));
  };
  fc.assert(fc.property(element, edit, agrees), { seed: 7, numRuns: RUNS });
  assert.ok(accepted > RUNS / 4, `only ${accepted} were accepted`);
});

Deno.test("long lists are read whole, and errors in them name their line", async () => {
  const rows = Array.from({ length: 100 }, (_, n) => `<row n="${n}"/>\n`).join("");
  for (const doctype of ["", '<!DOCTYPE r SYSTEM "r.dtd">', '<!DOCTYPE r [<!ENTITY e "]>">]>']) {
    assert.equal((await rowsOf(`${doctype}<r>${rows}</r>`)).at(-1).n, "99");
  }
  await assert.rejects(read(`<r>${rows}<other></r>`), /line 101: not XML/);
  await assert.rejects(read(`<r>${rows}<row>&</row></r>`), /line 101: not XML/);
});
