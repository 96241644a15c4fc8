import assert from "node:assert/strict";
import { openBuffer } from "../../../../src/formats/read/buffer.ts";
import { listParts } from "../../../../src/formats/read/parts.ts";
import { bytesOf, read, rowsOf } from "../../../helpers/read.ts";

const PAGE = { name: "page.html" };
const table = (rows, attributes = "") =>
  `<table ${attributes}>${rows.map((row) => `<tr>${row}`).join("")}</table>`;
const PRICES = table(["<th>Fruit<th>Price", "<td>Fig &amp; date<td>3", "<td><b>Li</b>me<td>"]);
const PRICE_ROWS = [{ Fruit: "Fig & date", Price: "3" }, { Fruit: "Lime", Price: "" }];

Deno.test("the data table is found among those that arrange the page", async () => {
  const menu = table(Array(9).fill('<td><a href="/">Home</a><td><a href="/b">More</a>'));
  const page = `<!DOCTYPE html>${table([`<td>${menu}<td>${PRICES}`, "<td>a<td>b"])}`;
  assert.deepEqual(await rowsOf(page, PAGE), PRICE_ROWS);
  assert.deepEqual(await rowsOf(table(["<th>Fruit<th>Price"]), PAGE), []);
  assert.deepEqual(await rowsOf(table(["<td>a<td>b", "<td>1<td>2"]), PAGE), [{ a: "1", b: "2" }]);
});

Deno.test("spans are filled in, in the header and below it", async () => {
  const rows = [
    "<th colspan=3>Results",
    "<th rowspan=2>Team<th colspan=2>Goals",
    "<th>For<th>Against",
    "<td rowspan=2>A<td>1<td>2",
    "<td colspan=2>0",
    "<th>B<td><img alt=won><td>1<br>2",
    "<td colspan=3>Source: the league",
  ];
  assert.deepEqual(await rowsOf(table(rows), PAGE), [
    { "Team": "A", "Goals For": "1", "Goals Against": "2" },
    { "Team": "A", "Goals For": "0", "Goals Against": "0" },
    { "Team": "B", "Goals For": "won", "Goals Against": "1\n2" },
  ]);
});

Deno.test("a selector chooses tables, and the one that is offered finds its table", async () => {
  const page = `<div class=a>${PRICES}${PRICES}</div>${
    table(["<th>x<th>y", "<td>1<td>2"], "id=b")
  }`;
  assert.deepEqual(await rowsOf(page, { ...PAGE, path: ".a" }), [...PRICE_ROWS, ...PRICE_ROWS]);
  const parts = await listParts(bytesOf(page), PAGE);
  assert.deepEqual(
    await Promise.all(parts.map(({ options }) => rowsOf(page, { ...PAGE, ...options }))),
    [PRICE_ROWS, PRICE_ROWS, [{ x: "1", y: "2" }]],
  );
  assert.equal((await openBuffer(bytesOf(page), PAGE)).foundPath, parts[0].options.path);
  await assert.rejects(read(page, { ...PAGE, path: "#c" }), /no "#c".*--path '#b'/);
  await assert.rejects(read(page, { ...PAGE, path: "a[" }), /CSS selector/);
});

Deno.test("a page with no table is its text, in the encoding that it declares", async () => {
  const page = "<title>T</title><h3>Route 9</h3><script>x</script><p>Closed\n  today<br>Go round";
  assert.deepEqual(await rowsOf(page, PAGE), [{ text: "Route 9\nClosed today\nGo round" }]);
  assert.deepEqual(await rowsOf(page, { ...PAGE, path: "h3" }), [{ text: "Route 9" }]);
  const russian = Uint8Array.from([...bytesOf('<meta charset="windows-1251"><p>'), 0xe4, 0xe0]);
  assert.deepEqual(await rowsOf(russian, PAGE), [{ text: "да" }]);
  assert.deepEqual(await rowsOf('[{"a": 1}]', PAGE), [{ a: 1 }]);
});

Deno.test("an error page is never data", async () => {
  const page = `<!DOCTYPE html><title>503 Service Unavailable</title>`;
  await assert.rejects(read(page, PAGE), /an error page/);
  await assert.rejects(read("<script>load()</script>", PAGE), /no table and no text/);
  for (const name of ["a.json", "a.csv", "a"]) {
    await assert.rejects(read(page + PRICES, { name }), /not JSON|it is a web page/);
  }
});

Deno.test("a page that would take too much memory is refused", async () => {
  await assert.rejects(read("<div>".repeat(3000), PAGE), /levels deep \(the limit\)/);
  const wide = table(Array(3000).fill(`<td>a<td colspan=1000>${"x".repeat(100)}`));
  await assert.rejects(read(wide, PAGE), /the limit/);
});
