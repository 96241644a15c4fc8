import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseDecimalComma, parseNumber, ShortNumber } from "../../src/formats/text-numbers.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { columnsOf } from "../../src/tables/introspect.ts";
import { loadFile } from "../../src/loading/load-file.ts";
import { TextTypes } from "../../src/loading/text-types.ts";
import { test } from "../helpers/workdir.ts";

/** More rows than the loader looks at before it guesses the types. */
const LONG = 1100;

async function load(dir, csv, { setup = "", ...options } = {}) {
  using db = new Connection();
  db.exec(setup);
  const notes = [];
  const path = dir.path(dir.write("rows.csv", csv));
  await loadFile(db, "t", path, { name: "rows.csv", note: (note) => notes.push(note), ...options });
  const types = columnsOf(db, "t").map((column) => column.type);
  return { types, rows: db.all("select * from t").map(Object.values), notes: notes.join("\n") };
}

const asIs = (record) => [record];
const WAYS = [{}, { batchSize: 500 }, { convert: asIs }, { hashId: "hash" }];

test("one cell decides its column's type, wherever it stands", async (dir) => {
  const texts = ["007", "+15551234", "9223372036854775808", "NaN", "inf", "1e999", "0x1F", "1_000"];
  const cases = [
    ...[...texts, "00.5", "-", "1.2.3", "3.14159265358979323846"].map((
      cell,
    ) => [cell, "TEXT", cell]),
    ["", "INTEGER", null],
    ["-9223372036854775808", "INTEGER", -(2n ** 63n)],
    ["2.50", "REAL", 2.5],
    ["1e-7", "REAL", 1e-7],
    ["0.10000000000000001", "REAL", 0.1],
  ];
  const header = cases.map((_, i) => `c${i}`).join(",");
  for (const way of WAYS.slice(0, 3)) {
    for (const before of [0, LONG]) {
      const plain = `${cases.map(() => "12").join(",")}\n`.repeat(before);
      const csv = `${header}\n${plain}${cases.map(([cell]) => cell).join(",")}\n`;
      const { types, rows } = await load(dir, csv, way);
      assert.deepEqual(types, cases.map(([, type]) => type));
      assert.deepEqual(rows.at(-1), cases.map(([, , value]) => value));
    }
  }
});

test("earlier cells are kept as typed when a column turns out to be text", async (dir) => {
  const lines = Array.from({ length: LONG }, (_, i) => `${i},1.50,,0.5\n`).join("");
  for (const way of WAYS) {
    const { rows } = await load(dir, `n,a,b,c\n${lines}0,n/a,x,9007199254740993\n`, way);
    assert.equal(rows.length, LONG + 1);
    assert.deepEqual(rows[7].slice(-4), [7, "1.50", "", "0.5"]);
    assert.equal(rows[LONG].at(-1), "9007199254740993");
  }
});

test("a constraint that only the wrong guess breaks is no error", async (dir) => {
  const csv = `a,b\n1,\n${"1,2\n".repeat(LONG)}`;
  assert.deepEqual((await load(dir, `${csv}1,x\n`, { notNull: ["b"] })).rows[0], [1, ""]);
  await assert.rejects(load(dir, csv, { notNull: ["b"] }), /rows.csv: line 2: NOT NULL/);
});

test("keys from convert that differ in letter case share one type", async (dir) => {
  const convert = ({ values }) => [{ keys: [values[0] === "1" ? "code" : "CODE"], values }];
  assert.deepEqual((await load(dir, "a\n1\n007\n", { convert })).rows, [["1"], ["007"]]);
});

test("only the rows before stopAfter count", async (dir) => {
  const { types, rows } = await load(dir, `a\n${"1\n".repeat(LONG)}1.5\nx\n`, {
    stopAfter: LONG + 1,
  });
  assert.deepEqual([types, rows.length], [["REAL"], LONG + 1]);
});

test("a dot that may separate thousands in a ; file is never taken silently", async (dir) => {
  const cases = [
    ["a;b\nx;1.200\ny;7\n", "1.200", /kept "b" as text/],
    ["a;b\n1.234,5;1.200\n", "1.200", /kept "b" as text/],
    ["a;b\n1,5;1.200\nn/a;2.300\n", "1.200", /kept "b" as text/],
    [`a;b\n${"1;1.200\n".repeat(LONG)}1.234,5;1.200\n`, "1.200", /kept "b" as text/],
    ["a;b\nx;1.200\ny;2.300\n", 1.2, /read the dots in "b" as decimal points/],
  ];
  for (const [csv, value, note] of cases) {
    const { rows, notes } = await load(dir, csv);
    assert.equal(rows[0][1], value);
    assert.match(notes, note);
  }
});

test("decimal commas in a ; file", async (dir) => {
  for (const way of WAYS.slice(0, 3)) {
    const csv = `price;mixed;grouped\n${"2;1.5;7\n".repeat(LONG)}1,5;1,5;1.250\n-0,25;1;7\n`;
    const { types, rows, notes } = await load(dir, csv, way);
    assert.deepEqual(types, ["REAL", "TEXT", "TEXT"]);
    assert.deepEqual(rows.slice(-2), [[1.5, "1,5", "1.250"], [-0.25, "1", "7"]]);
    assert.match(notes, /commas in "price" as decimal points.*\n.*"grouped" as text/);
  }
  assert.deepEqual((await load(dir, 'a,b\n"1,5",1.250\n')).rows, [["1,5", 1.25]]);
});

test("an existing table keeps its types, and says what that costs", async (dir) => {
  const setup = "create table t (zip text, n integer, price real)";
  const { types, rows, notes } = await load(dir, "ZIP;n;price\n1;;2\n01234;007;1,5\n2;x;\n", {
    setup,
  });
  assert.deepEqual(types, ["TEXT", "INTEGER", "REAL"]);
  assert.deepEqual(rows, [["1", null, 2], ["01234", 7, 1.5], ["2", "x", null]]);
  assert.match(notes, /"n" is a numeric column, so 007 .*\n.*commas in "price"/);
});

test("short and long rows keep their place, with one warning", async (dir) => {
  const csv = `a,b\n${"1,x\n".repeat(LONG)}2\n3,y,extra\n4,"z ""q"""\nlast,\n`;
  const { rows, notes } = await load(dir, csv);
  assert.deepEqual(rows.slice(LONG), [
    ["2", null, null],
    ["3", "y", '["extra"]'],
    ["4", 'z "q"', null],
    ["last", "", null],
  ]);
  assert.equal(notes.match(/more cells/g).length, 1);
});

test("any cells come back as typed, or as the number that they spell", async (dir) => {
  const cell = fc.oneof(
    fc.integer().map(String),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.stringMatching(/^-?\d{1,20}(\.\d{1,4})?$/),
    fc.string({ unit: fc.constantFrom(...'01.,-e"\n é😀x'), maxLength: 6 }),
  );
  const parts = fc.array(fc.tuple(fc.constantFrom(1, 60, 700), cell, cell), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    parts,
    fc.constantFrom(...WAYS.slice(0, 3)),
    async (runs, way) => {
      const given = runs.flatMap(([times, a, b]) => Array(times).fill(["k".repeat(200), a, b]));
      const lines = given.map((row) =>
        row.map((text) => `"${text.replaceAll('"', '""')}"`).join(",")
      );
      const options = { ...way, delimiter: ",", skipRows: 0 };
      const { types, rows } = await load(dir, `k,a,b\n${lines.join("\n")}`, options);
      const expected = (text, i) => {
        if (types[i] === "TEXT" || text === "") return types[i] === "TEXT" ? text : null;
        assert.doesNotMatch(text, /^ *-?0\d/);
        return types[i] === "REAL" || Number.isSafeInteger(+text) ? Number(text) + 0 : BigInt(text);
      };
      const unsigned = (row) => row.map((value) => value === 0 ? 0 : value);
      assert.deepEqual(rows.map(unsigned), given.map((row) => row.map(expected)));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 80 });
});

Deno.test("numbers read from bytes are the numbers read from text", async () => {
  const number = new ShortNumber();
  const property = fc.property(fc.stringMatching(/^-?\d{0,9}[.,]?\d{0,8}$/), (text) => {
    const bytes = new TextEncoder().encode(text);
    if (!number.scan(bytes, 0, bytes.length)) return;
    assert.equal(number.value + 0, Number(parseNumber(text) ?? parseDecimalComma(text)) + 0);
    for (const types of [".", ",", "either"].map((mark) => new TextTypes(mark))) {
      assert.equal(types.kindOfShort(number), types.kindOf(text));
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 3000 });
});

test("codes that look like numbers stay text, or get a note", async (dir) => {
  const csv = "part,version,size,n\n12E3,3.10,1.1,1e3\n0E123,3.11,1.10,2.5\n";
  for (const way of WAYS.slice(0, 3)) {
    const { rows, notes } = await load(dir, csv, way);
    assert.deepEqual(rows, [["12E3", "3.10", 1.1, 1000], ["0E123", "3.11", 1.1, 2.5]]);
    assert.match(notes, /kept "part", "version" as text.*\nread "size" as numbers.*--type/);
  }
});

test("--decimal settles commas and dots", async (dir) => {
  const csv = "a;b;c\n1.234,5;1.250;1.5\n2,25;7;2.5\n";
  for (const way of WAYS.slice(0, 3)) {
    const comma = await load(dir, csv, { ...way, delimiter: ";", decimal: "," });
    assert.deepEqual([comma.rows, comma.notes], [[[1234.5, 1250, "1.5"], [2.25, 7, "2.5"]], ""]);
    const dot = await load(dir, csv, { ...way, delimiter: ";", decimal: "." });
    assert.deepEqual(dot.rows, [["1.234,5", 1.25, 1.5], ["2,25", 7, 2.5]]);
  }
});

test("escaped cells far down a file are read as those at its top", async (dir) => {
  const { rows } = await load(dir, "a,b\n" + '"x \\"y\\"",1\n'.repeat(LONG));
  assert.deepEqual(rows, Array(LONG).fill(['x "y"', 1]));
});
