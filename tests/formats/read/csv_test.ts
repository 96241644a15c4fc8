import assert from "node:assert/strict";
import { openBuffer } from "../../../src/formats/read/buffer.ts";
import { bytesOf, drain, openInPieces, read, rowsOf } from "../../helpers/read.ts";

const CSV = { name: "data.csv" };
const CLEAN = "id,name,city\n1,Zoë,Köln\n2,Al,Rome\n";
const ROWS = [{ id: "1", name: "Zoë", city: "Köln" }, { id: "2", name: "Al", city: "Rome" }];

const SAME_ROWS = {
  "CRLF": [CLEAN.replaceAll("\n", "\r\n")],
  "CR": [CLEAN.replaceAll("\n", "\r")],
  "CR CR LF": [CLEAN.replaceAll("\n", "\r\r\n")],
  "no final newline": [CLEAN.trimEnd()],
  "blank rows": ["\n" + CLEAN.replaceAll("\n", "\n\n  \n")],
  "rows of bare separators": [",,\n" + CLEAN + ',,\n"","",""\n'],
  "a delimiter that ends every line": [CLEAN.replaceAll("\n", ",\n")],
  "spaces around headers": [CLEAN.replace("id,name", " id ,name\xa0")],
  "quotes around everything": [CLEAN.replace(/[^,\n]+/g, '"$&"')],
  "a sep= line": ["sep=;\n" + CLEAN.replaceAll(",", ";")],
  "semicolons": [CLEAN.replaceAll(",", ";"), /separated by ";"/],
  "tabs": [CLEAN.replaceAll(",", "\t"), /separated by tabs/],
  "bars": [CLEAN.replaceAll(",", "|"), /separated by "\|"/],
  "a space after each comma": [CLEAN.replaceAll(",", ", ").replace("Al", '"Al"'), /space after/],
  "a title": ["Members\n" + CLEAN, /skipped 1 line above the header "id,name,city"/],
  "a padded title": ["Our members,,\n,,\n" + CLEAN, /skipped 2 lines/],
  "a title with a comma": ["Members, March 2024\n" + CLEAN, /skipped 1 line/],
  "comments": ["# One, two, three\n#more\n" + CLEAN, /skipped 2 lines/],
  "a title with a year": ["Members, 2024\n" + CLEAN, /skipped 1 line/],
  "a preamble of pairs": ['"Source","Us"\n\n"Updated","2024"\n\n' + CLEAN, /skipped 4 lines/],
};

for (const [name, [text, note]] of Object.entries(SAME_ROWS)) {
  Deno.test(`CSV with ${name} gives the same rows`, async () => {
    const { rows, notes } = await read(text, CSV);
    assert.deepEqual(rows, ROWS);
    assert.equal(notes.length, note ? 1 : 0, notes.join());
    if (note) assert.match(notes[0], note);
  });
}

const FIRST_LINE_IS_THE_HEADER = {
  "name\nSmith, John\nDoe, Jane\n": ["name"],
  "full name\nSmith, John\nDoe, Jane\n": ["full name"],
  "home address\n12 High St, Leeds, UK\n4 Low Rd, York, UK\n": ["home address"],
  "movie genres\nAction|Comedy\nDrama|War\n": ["movie genres"],
  "tags\na;b;c\nd;e;f\n": ["tags"],
  "sent to\na@x.org;b@x.org;c@x.org\nd@x.org;e@x.org;f@x.org\n": ["sent to"],
  "name; or alias\nAl\nBo; Bob\nCy\n": ["name; or alias"],
  "the id,text\n1,a\tb\n2,c\td\n3,e\tf,g\n": ["the id", "text"],
  "id\t,name\n1\t,Al\n": ["id", "name"],
  "# id, name\n1,Al\n2,Bo\n": ["# id", "name"],
  "# Made today\n# x,y,z\n1,2\n3,4\n": ["# x", "y", "z"],
  "# of pets,name,\nfew,Al,\nmany,Bo,\n": ["# of pets", "name"],
  "#id,name\nx,Al,u\ny,Bo,v\n": ["#id", "name"],
  "name,age,,\nAl,NA,x,y\nBo,3,z,w\n": ["name", "age", "column_3", "column_4"],
  "full name,\nAl,yes\nBo,no\nCy,yes\n": ["full name", "column_2"],
  "a,,\r\r\nx,y,z\r\r\nu,v,w\r\r\n": ["a", "column_2", "column_3"],
  "born in,,\nRome,1990,1991\nOslo,1985,1999\n": ["born in", "column_2", "column_3"],
  "a,b\n1,2,3,4\n5,6,7,8\n": ["a", "b"],
  "name,city\nAl,Rome,x,y\nBo,Oslo,x,y\n": ["name", "city"],
  "id,name\nx,Al,u,v\ny,Bo,5,w\n": ["id", "name"],
  "#,name\n1,Al\n": ["#", "name"],
  "#id,name\nx,Al\n": ["#id", "name"],
  "# of pets,name\nfew,Al\nmany,Bo\n": ["# of pets", "name"],
  "a,,\nx,y,z\nu,v,w\n": ["a", "column_2", "column_3"],
  ",a\n0,x\n1,y\n": ["column_1", "a"],
  "a,b\nx;y;z\nu;v;w\n": ["a", "b"],
  "tags,n\na|b|c,1\nd|e|f,2\n": ["tags", "n"],
  "name;price, EUR\nx;1,5\ny;2,25\n": ["name", "price, EUR"],
  "a, b\tc\nx, y\tz\n": ["a, b", "c"],
  'a;b\n"x,y,z";"u,v"\n': ["a", "b"],
  "name,,Name,name_2,name\n1,2,3,4,5\n": ["name", "column_2", "Name_3", "name_2", "name_4"],
  '__proto__,a.b,[x],""""\n1,2,3,4\n': ["__proto__", "a.b", "[x]", '"'],
};

Deno.test("weak evidence does not move the header or change the delimiter", async () => {
  for (const [text, columns] of Object.entries(FIRST_LINE_IS_THE_HEADER)) {
    const { records } = await read(text, CSV);
    assert.deepEqual(records[0].keys.filter((key) => key !== "_rest"), columns, text);
  }
});

Deno.test("a first row that looks like data gets a note", async () => {
  assert.match((await read("1,Al\n2,Bo\n", CSV)).notes[0], /looks like data/);
  assert.deepEqual((await read("place,2023,2024\nRome,1,2\n", CSV)).notes, []);
});

Deno.test("years can be the header below a title", async () => {
  const rows = await rowsOf("Sales by year,,\nplace,2023,2024\nRome,1,2\n", CSV);
  assert.deepEqual(rows, [{ place: "Rome", 2023: "1", 2024: "2" }]);
});

Deno.test("a header that may be a title gets a note", async () => {
  assert.match((await read("Members\nname,city\nAl,Rome\n", CSV)).notes[0], /use --skip-rows/);
});

Deno.test("a title is found above another delimiter", async () => {
  assert.deepEqual(await rowsOf("Members, 2024\n" + CLEAN.replaceAll(",", ";"), CSV), ROWS);
});

Deno.test("options beat guesses, and need no note", async () => {
  const check = async (text, options, rows) =>
    assert.deepEqual(await read(text, options).then((r) => [r.rows, r.notes]), [rows, []]);
  await check("a;b\n1;2\n", { delimiter: "," }, [{ "a;b": "1;2" }]);
  await check("a,b\n1,2\n", { format: "tsv" }, [{ "a,b": "1,2" }]);
  await check("a\tb\n1\t2\n", { delimiter: "\\t" }, [{ a: "1", b: "2" }]);
  await check("a¦b\n©¦2\n", { delimiter: "¦" }, [{ a: "©", b: "2" }]);
  await check("a, b\n1, 2\n", { delimiter: "," }, [{ a: "1", b: " 2" }]);
  await check("a,b\n'x,''y',2\n", { quotechar: "'" }, [{ a: "x,'y", b: "2" }]);
  await check("a,b\n'x,y','2'\n", { sniff: true }, [{ a: "x,y", b: "2" }]);
  await check('a,b\n"x,2\n', { quotechar: "" }, [{ a: '"x', b: "2" }]);
  await check('x,"y\r\n\r\na,b\r\n1,2\r\n', { skipRows: 2 }, [{ a: "1", b: "2" }]);
  await check("1\n2,3\n", { noHeaders: true, delimiter: "," }, [
    { untitled_1: "1", untitled_2: null },
    { untitled_1: "2", untitled_2: "3" },
  ]);
  assert.equal((await read("Members\n" + CLEAN, { skipRows: 0 })).records[0].keys[0], "Members");
  await assert.rejects(read(CLEAN, { delimiter: "" }), /--delimiter cannot be empty/);
  await assert.rejects(read(CLEAN, { quotechar: "«" }), /--quotechar must be one/);
});

Deno.test("short rows get nulls, and long rows keep their extra cells", async () => {
  const { rows, notes } = await read("a,b\n1\n1,2,,\n1,2,,x\n1,2,y\n", CSV);
  assert.deepEqual(rows, [
    { a: "1", b: null },
    { a: "1", b: "2" },
    { a: "1", b: "2", _rest: ["", "x"] },
    { a: "1", b: "2", _rest: ["y"] },
  ]);
  assert.equal(notes.length, 1);
  assert.deepEqual(await rowsOf("a,_rest\n1,2,3\n", CSV), [{ a: "1", _rest: "2", _rest_2: ["3"] }]);
});

Deno.test("cells are kept exactly", async () => {
  assert.deepEqual(await rowsOf('a,b\n"x\r\n\n""y""",\0 \n5" nail,\ufeff\n', CSV), [
    { a: 'x\r\n\n"y"', b: "\0 " },
    { a: '5" nail', b: "\ufeff" },
  ]);
  assert.deepEqual(await rowsOf('a\n""\n\n \n', CSV), [{ a: "" }, { a: " " }]);
  const { rows, notes } = await read('a,b\n"Weird Al" Yankovic,1\n', CSV);
  assert.deepEqual(rows, [{ a: '"Weird Al" Yankovic', b: "1" }]);
  assert.match(notes[0], /kept as typed/);
});

Deno.test("a 100 MB cell arrives whole through small reads", async () => {
  const cell = "123456789\n".repeat(10_000_000);
  const [{ values }] = drain(await openInPieces(`a,b\n"${cell}",end\n`, [65536], CSV));
  assert.ok(values[0] === cell);
  assert.equal(values[1], "end");
});

Deno.test("a quote that never closes is an error that names its line", async () => {
  for (const ending of ["\n", "\r\n", "\r"]) {
    for (const last of ["5,6", '5,"six"']) {
      const text = ["a,b", '"1', '",2', '3,"4', last, ""].join(ending);
      await assert.rejects(read(text, CSV), /line 4: a quote opens here and never closes/);
      const reader = await openInPieces(text, [1], { ...CSV, live: true });
      assert.throws(() => drain(reader), /line 4: a quote/);
    }
  }
});

Deno.test("a record knows its line", async () => {
  const reader = await openBuffer(bytesOf('Title\n\na,b\n"1\n",2\n\n3,4\n'), CSV);
  assert.deepEqual([1, 2].map(() => reader.next() && reader.line), [4, 7]);
});

Deno.test("2,000 columns are the limit", async () => {
  const file = (width) => `${Array.from({ length: width }, (_, i) => `c${i}`)}\n1\n`;
  assert.equal((await read(file(2000), CSV)).records[0].values.length, 2000);
  await assert.rejects(read(file(2001), CSV), /2,001 columns, and the limit is 2,000/);
});

Deno.test("an empty file, or a header alone, has no rows", async () => {
  for (const text of ["", "\ufeff", "\n\n", "a,b", "a,b\n"]) {
    assert.deepEqual(await rowsOf(text, CSV), []);
  }
});

Deno.test("a server's JSON or XML error in place of CSV is not an empty table", async () => {
  for (const text of ['{"error":"slow down","code":429}', '{\n  "error": 1\n}', '[{"a":1}]']) {
    await assert.rejects(read(text, CSV), /not CSV: it is JSON/);
  }
  await assert.rejects(read('<?xml version="1.0"?>\n<Error/>', CSV), /not CSV: it is XML/);
  assert.deepEqual(await rowsOf('{"a":1}\nx\n', { ...CSV, delimiter: "," }), [{ '{"a":1}': "x" }]);
  assert.deepEqual(await rowsOf("{id},[n]\n1,2\n", CSV), [{ "{id}": "1", "[n]": "2" }]);
});

Deno.test("types convert the columns that they name, in any letter case", async () => {
  const types = [["A", "integer"], ["b", "float"], ["c", "blob"]];
  assert.deepEqual(await rowsOf("a,b,c,d\n007,1.5,x,1\n,,,2\n", { ...CSV, types }), [
    { a: 7, b: 1.5, c: bytesOf("x"), d: "1" },
    { a: null, b: null, c: bytesOf(""), d: "2" },
  ]);
  await assert.rejects(
    read("a\n1\n1.5\n", { ...CSV, types }),
    /line 3: "1.5" in the column "a" is not an integer/,
  );
});
