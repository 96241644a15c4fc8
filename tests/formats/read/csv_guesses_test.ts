import assert from "node:assert/strict";
import * as fc from "fast-check";
import { drain, openInPieces, read } from "../../helpers/read.ts";

const CSV = { name: "data.csv" };

/** The names and rows as `a|b / 1|2`, and the notes; the same however the bytes arrive. */
async function table(text, options = {}) {
  const { records, notes } = await read(text, { ...CSV, ...options });
  assert.deepEqual(drain(await openInPieces(text, [1, 3], { ...CSV, ...options })), records);
  const lines = [records[0].keys, ...records.map(({ values }) => values)];
  return [lines.map((cells) => cells.join("|")).join(" / "), notes.join("\n")];
}

const UNTITLED = "untitled_1|untitled_2";

/** The file, what is read, the note (none if absent), and options. */
const CASES = {
  "no header": ["1,Ann\n2,Bob\n", `${UNTITLED} / 1|Ann / 2|Bob`, /--skip-rows 0/],
  "no header, exponents": [
    "1e+00,2e+00\n3e+00,4e+00\n",
    `${UNTITLED} / 1e+00|2e+00 / 3e+00|4e+00`,
    /data/,
  ],
  "no header, gaps": ["2/8/08,NaN\n3/8/08,4\n", `${UNTITLED} / 2/8/08|NaN / 3/8/08|4`, /data/],
  "a header that is insisted on": ["1,Ann\n2,Bob\n", "1|Ann / 2|Bob", undefined, { skipRows: 0 }],
  "addresses on top": ["Al,a@x.org\nBo,b@x.org\n", "Al|a@x.org / Bo|b@x.org", /--headerless/],
  "pairs above names": [
    "Site,Hull\nUnit,mm\nn,v\n1,2\n3,4\n",
    "Site|Hull / Unit|mm / n|v / 1|2 / 3|4",
    /--skip-rows 2/,
  ],
  "a padded title above no clear header": [
    "Audit,,\n,,\nSource,,\nTable 1,Some words,more\nTable 2,Others,\n",
    "Audit|column_2|column_3 / Source|| / Table 1|Some words|more / Table 2|Others|",
    /--skip-rows 2/,
  ],
  "some single quotes": [
    "a,b\n1,'x'\n2,y\n3,'z'\n4,w\n",
    "a|b / 1|'x' / 2|y / 3|'z' / 4|w",
    /--quotechar/,
  ],
  "R's row names": [
    '"n","v"\n"1","Al",5\n"2","Bo",6\n',
    "column_1|n|v / 1|Al|5 / 2|Bo|6",
    /one name short/,
  ],
  "numbered columns": ["0,1,2\n7,5,9\n", "0|1|2 / 7|5|9", /--headerless/],
  "ages as names": ["town,10,20\nHull,15,31\n", "town|10|20 / Hull|15|31", /--headerless/],
  "days as names": ["id,1/2/20,1/3/20\nx,4,5\n", "id|1/2/20|1/3/20 / x|4|5", /--headerless/],
  "a title as wide as the table": [
    "Sales, May 2024\nitem,qty\nnail,4\n",
    "item|qty / nail|4",
    /skipped 1/,
  ],
  "such a title above text": [
    "Staff, May 2024\nname,town\nAl,Hull\n",
    "name|town / Al|Hull",
    /skipped 1/,
  ],
  "a row of units": ["t,v\ns,m\n1,2\n3,4\n", "t|v / s|m / 1|2 / 3|4", /--skip-rows 1/],
  "a first row with a gap": ["n,v\nAl,n/a\nBo,2\nCy,4\n", "n|v / Al|n/a / Bo|2 / Cy|4"],
  "a block of pairs": [
    "Site,Hull\nUnit,mm\n\nday,rain\n1,3\n",
    "Site|Hull / Unit|mm / day|rain / 1|3",
    /tables.*--skip-rows 3/,
  ],
  "a narrow table above a wide one": [
    "Who,When,Where,,,,\nAl,May,Hull,,,,\n,,,,,,\na,b,c,d,e,f,g\n1,2,3,4,5,6,7\n1,2,3,4,5,6,8\n",
    "Who|When|Where|column_4|column_5|column_6|column_7 / Al|May|Hull|||| / a|b|c|d|e|f|g / 1|2|3|4|5|6|7 / 1|2|3|4|5|6|8",
    /line 4 .*several tables/,
  ],
  "the first of two tables": ["a,b\n1,2\n\nc,d\n3,4\n", "a|b / 1|2", undefined, { stopAfter: 1 }],
  "the second of two tables": ["a,b\n1,2\n\nc,d\n3,4\n", "c|d / 3|4", undefined, { skipRows: 3 }],
  "two files joined": [
    "a,b\n1,2\na,b\n3,4\n",
    "a|b / 1|2 / a|b / 3|4",
    /line 3 looks like another header/,
  ],
  "merged cells above": [
    "old,,new,\nx,y,x,y\n1,2,3,4\n",
    "old x|old y|new x|new y / 1|2|3|4",
    /joined/,
  ],
  "merged cells below": [
    "day,fare,,sum\n,air,rail,\n1,2,3,5\n",
    "day|fare air|fare rail|sum / 1|2|3|5",
    /joined/,
  ],
  "separators that tie": ["a,b;c\n1,x;y\n", "a|b;c / 1|x;y", /--delimiter ';' fits/],
  "a tie, with the format given": ["a,b;c\n1,x;y\n", "a|b;c / 1|x;y", undefined, { format: "csv" }],
  "one column, with the format given": ["size\nS;M\n3;4\n", "size / S;M / 3;4", undefined, {
    format: "csv",
  }],
  "unit separators": ["a\x1fb\n1\x1f2\n", "a|b / 1|2", /separated by/],
  "backslashes": [
    'a,b\n"x \\"y\\", z",1\n"5\\"",2\nC:\\d,3\n',
    'a|b / x "y", z|1 / 5"|2 / C:\\d|3',
    /--escapechar/,
  ],
  "a path that ends in one": ['a,b\n"C:\\d\\",1\n', "a|b / C:\\d\\|1"],
  "a given escape": ["a,b\nx\\,y\\\\,1\n", "a|b / x,y\\|1", undefined, { escapechar: "\\" }],
  "a space before a quote": [
    'a,b,c\n1, "x, y",2\n3, z,4\n',
    "a|b|c / 1|x, y|2 / 3| z|4",
    /space before/,
  ],
  "single quotes": ["'a','b'\n'1','x,y'\n", "a|b / 1|x,y", /--quotechar/],
  "apostrophes": ["a,b\n1,'tis\n2,'x'\n", "a|b / 1|'tis / 2|'x'"],
  "ditto marks": ['a,b,c\n1,",2\n3,",4\n', "a|b|c / 1|,2\n3,|4", /line 2: .*--quotechar ''/],
  "an address of two lines": ['a,b,c\n1,"x, y\nz, w",2\n', "a|b|c / 1|x, y\nz, w|2"],
  "a stray carriage return": ["a,b\nx\ry,1\n2,z\rw\n", "a|b / x\ry|1 / 2|z\rw", /carriage return/],
  "mixed line endings": ["a,b\n1,2\r3,4\r\n", "a|b / 1|2 / 3|4"],
  "DOS's end of file": ['a,b\r\n1,"2"\x1a', "a|b / 1|2"],
  "control bytes around the rows": ["\x02a,b\0\n1,2\n\f\n3,4\n\0\0\0", "a|b / 1|2 / 3|4"],
};

for (const [name, [text, expected, note = /^$/, options]] of Object.entries(CASES)) {
  Deno.test(`CSV: ${name}`, async () => {
    const [actual, notes] = await table(text, options);
    assert.equal(actual, expected);
    assert.match(notes, note);
  });
}

Deno.test("no guess touches a standard file", async () => {
  const cell = fc.string({ unit: fc.constantFrom(..."a1 ,;'\"\\\n\r\t"), maxLength: 5 });
  const written = (text) => /[,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const property = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell), { minLength: 1 }),
    async (cells) => {
      const rows = cells.map((row, i) => [`${i}`, ...row]);
      const text = `id,a,b\n${rows.map((row) => row.map(written) + "\n").join("")}`;
      assert.deepEqual((await read(text, CSV)).records.map(({ values }) => values), rows);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 1500 });
});
