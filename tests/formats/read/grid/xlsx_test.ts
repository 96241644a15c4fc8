import assert from "node:assert/strict";
import { listParts } from "../../../../src/formats/read/parts.ts";
import { read, rowsOf } from "../../../helpers/read.ts";
import { workbookOf, zipOf } from "../../../helpers/workbook.ts";

const sheet = (rows, merged = []) => workbookOf({ Data: { rows, merged } });

Deno.test("cells keep their types, and dates are ISO text", async () => {
  const cases = [
    ["007", "007"],
    [" 5 ", " 5 "],
    ["a_x000A_b", "a\nb"],
    [1.5, 1.5],
    [[45293, "dd/mm/yyyy"], "2024-01-02"],
    [[45293.5, "yyyy-mm-dd h:mm"], "2024-01-02T12:00:00"],
    [[0.75, "h:mm AM/PM"], "18:00:00"],
    [[1.5, "[h]:mm"], "36:00:00"],
    [[1, "d mmm"], "1900-01-01"],
    [[3, '[Red]0 "days"'], 3],
  ];
  const rows = await rowsOf(sheet([["v"], ...cases.map(([cell]) => [cell])]));
  assert.deepEqual(rows, cases.map(([, v]) => ({ v })));
  const mac = workbookOf({ S: { rows: [["v"], [[0, "yyyy"]]] } }, 'date1904="1"');
  assert.deepEqual(await rowsOf(mac), [{ v: "1904-01-01" }]);
});

Deno.test("titles and footnotes are left out, and header rows are joined", async () => {
  const body = [["North", 1, 2], [null, 3, 4], [], ["* Counted at noon"]];
  const top = [["Doses by region"], ["Updated:", "3 May"], []];
  const header = [["Region", "Doses"], [null, "First", "Second"]];
  const book = sheet([...top, ...header, ...body], ["A1:C1", "A4:A5", "B4:C4", "A6:A7"]);
  const { rows, notes } = await read(book);
  assert.deepEqual(rows, [
    { "Region": "North", "Doses First": 1, "Doses Second": 2 },
    { "Region": "North", "Doses First": 3, "Doses Second": 4 },
  ]);
  assert.match(notes.join(), /2 title rows.*Counted at noon/);
  assert.equal((await rowsOf(book, { skipRows: 5, noHeaders: true }))[0].untitled_1, "North");
});

Deno.test("no row of data is taken for a title, a header or a footnote", async () => {
  const cases = [
    [[[null, "n"], ["a", 1], ["b", 2]], ["column_1", "n"], 2],
    [[["a", "b"], ["x", 1, 2, 3, 4], ["y", 1, 2, 3, 4]], ["a", "b", "column_3"], 2],
    [[["name"], ["x"], ["y"], ["z", null, "a note"], ["w"]], ["name"], 4],
    [[["name", "n"], ["x", 1], ["y", 2], ["New York"]], ["name", "n"], 3],
    [[["Title", null, null, "Back"], [], ["day", "n"], ["x", 1], ["y", 2]], ["day", "n"], 2],
    [
      [[null, "A", null, "B"], ["k", "x", "y", "x", "y"], ["r", 1, 2, 3, 4]],
      ["k", "A x", "A y"],
      1,
    ],
  ];
  for (const [rows, columns, length] of cases) {
    const { records } = await read(sheet(rows));
    assert.deepEqual([records[0].keys.slice(0, columns.length), records.length], [columns, length]);
  }
});

Deno.test("the first sheet that holds a table is taken, unless one is named", async () => {
  const book = workbookOf({
    About: { rows: [["About these figures"], ["They are provisional."]] },
    Staff: { rows: [["name", "role"], ["Ada", "Editor"]] },
    Pay: { rows: [["role", "pay"], ["Editor", 5]] },
  });
  assert.deepEqual(await rowsOf(book), [{ name: "Ada", role: "Editor" }]);
  for (const sheet of ["pay", "3"]) assert.equal((await rowsOf(book, { sheet }))[0].pay, 5);
  await assert.rejects(read(book, { sheet: "Staf" }), /Did you mean "Staff"/);
  assert.deepEqual((await listParts(book)).map(({ label }) => label), ["Staff", "Pay", "About"]);
  assert.equal((await rowsOf(zipOf({ "book.xlsx": book }), { sheet: "Pay" })).length, 1);
  await assert.rejects(
    read("<html>Sorry</html>", { name: "a.xlsx" }),
    /not XLSX: it is a web page/,
  );
  await assert.rejects(read("a,b\n", { sheet: "1" }), /--sheet is for xlsx/);
});
