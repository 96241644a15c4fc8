import assert from "node:assert/strict";
import { brotliCompressSync, gzipSync, zstdCompressSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { Connection } from "../../src/sqlite/connection.ts";
import { columnsOf } from "../../src/tables/introspect.ts";
import { loadFile } from "../../src/loading/load-file.ts";
import { test } from "../helpers/workdir.ts";

const parquet = (options) => new Uint8Array(parquetWriteBuffer(options));

/** Each column is its schema elements and its values. */
function parquetOf(columns) {
  const elements = columns.flatMap(([schema]) => schema);
  return parquet({
    columnData: columns.map(([schema, data]) => ({ name: [schema].flat()[0].name, data })),
    schema: [
      { name: "root", num_children: columns.length },
      ...elements.map((element) => ({ repetition_type: "OPTIONAL", ...element })),
    ],
  });
}

async function load(dir, bytes, options) {
  using db = new Connection();
  await loadFile(db, "t", dir.path(dir.write("data", bytes)), options);
  const types = columnsOf(db, "t").map((column) => column.type);
  return { types, rows: db.all("select * from t").map(Object.values) };
}

test("integers, floats, text and bytes are exact", async (dir) => {
  const { types, rows } = await load(
    dir,
    parquetOf([
      [{ name: "big", type: "INT64" }, [2n ** 63n - 1n, null]],
      [{ name: "unsigned", type: "INT64", converted_type: "UINT_64" }, [2n ** 64n - 1n, 1n]],
      [{ name: "whole", type: "DOUBLE" }, [1, 2]],
      [{ name: "flag", type: "BOOLEAN" }, [true, false]],
      [{ name: "text", type: "BYTE_ARRAY", converted_type: "UTF8" }, ["007", "\ufeffé"]],
      [{ name: "bytes", type: "BYTE_ARRAY" }, [new Uint8Array([0, 255]), null]],
    ]),
  );
  assert.deepEqual(types, ["INTEGER", "TEXT", "REAL", "INTEGER", "TEXT", "BLOB"]);
  assert.deepEqual(rows, [
    [2n ** 63n - 1n, "18446744073709551615", 1, 1, "007", new Uint8Array([0, 255])],
    [null, "1", 2, 0, "\ufeffé", null],
  ]);
});

test("decimals and times keep every digit", async (dir) => {
  const decimal = { converted_type: "DECIMAL", scale: 2 };
  const time = (type, unit, isAdjustedToUTC) => ({
    type: "INT64",
    logical_type: { type, unit, isAdjustedToUTC },
  });
  const { rows } = await load(
    dir,
    parquetOf([
      [{ name: "price", type: "INT64", ...decimal, precision: 10 }, [-5n]],
      [
        { name: "long", type: "FIXED_LEN_BYTE_ARRAY", type_length: 16, ...decimal, precision: 38 },
        [-1234567890123456789012n],
      ],
      [{ name: "day", type: "INT32", converted_type: "DATE" }, [-1]],
      [{ name: "nanos", ...time("TIMESTAMP", "NANOS", true) }, [1704164645123456789n]],
      [{ name: "local", ...time("TIMESTAMP", "MICROS", false) }, [-1n]],
      [{ name: "clock", ...time("TIME", "MICROS", false) }, [3_600_000_000n]],
    ]),
  );
  assert.deepEqual(rows, [[
    -0.05,
    "-12345678901234567890.12",
    "1969-12-31",
    "2024-01-02T03:04:05.123456789+00:00",
    "1969-12-31T23:59:59.999999",
    "01:00:00",
  ]]);
});

test("lists and structs become JSON, or columns with flatten", async (dir) => {
  const bytes = parquetOf([
    [[
      { name: "sizes", converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      { name: "element", type: "DOUBLE" },
    ], [[1, null], []]],
    [[
      { name: "owner", num_children: 2 },
      { name: "id", type: "INT64" },
      { name: "born", type: "INT32", converted_type: "DATE" },
    ], [{ id: 2n ** 60n, born: 0 }, { id: 1n, born: null }]],
  ]);
  assert.deepEqual((await load(dir, bytes)).rows, [
    ["[1.0, null]", '{"id": 1152921504606846976, "born": "1970-01-01"}'],
    ["[]", '{"id": 1, "born": null}'],
  ]);
  const flat = await load(dir, bytes, { flatten: true, stopAfter: 1 });
  assert.deepEqual(flat.rows, [["[1.0, null]", 2n ** 60n, "1970-01-01"]]);
});

test("every row group is read, under each compression", async (dir) => {
  const data = Array.from({ length: 250 }, (_, i) => i);
  const compressors = { GZIP: gzipSync, ZSTD: zstdCompressSync, BROTLI: brotliCompressSync };
  for (const codec of ["SNAPPY", ...Object.keys(compressors)]) {
    const bytes = parquet({
      columnData: [{ name: "n", data }],
      rowGroupSize: 100,
      codec,
      compressors,
    });
    assert.deepEqual((await load(dir, bytes)).rows.flat(), data);
  }
});

test("what rows --parquet writes can be piped back in, and a damaged file is refused", (dir) => {
  dir.setup(
    "a.db",
    "create table t (n integer, x real); insert into t values (1, 1.0), (null, 2.5)",
  );
  dir.ok(["rows", "a.db", "t", "--parquet", "t.parquet"]);
  const stdin = Deno.readFileSync(dir.path("t.parquet"));
  dir.ok(["insert", "a.db", "copy", "-"], { stdin });
  assert.deepEqual(dir.rows("a.db", "select * from copy"), dir.rows("a.db", "select * from t"));
  dir.write("cut.parquet", stdin.subarray(0, -9));
  dir.fails(["insert", "a.db", "copy", "cut.parquet"], /cut.parquet: .*Parquet/);
});

test("a map keeps its order, and keys of any type", async (dir) => {
  const map = (name, ...key) => [
    { name, converted_type: "MAP", num_children: 1 },
    { name: "key_value", repetition_type: "REPEATED", num_children: 2 },
    { name: "key", repetition_type: "REQUIRED", ...key[0] },
    ...key.slice(1),
    { name: "value", type: "INT32" },
  ];
  const entries = (...keys) => [new Map(keys.map((key, i) => [key, i])), new Map(), null];
  const { rows } = await load(
    dir,
    parquetOf([
      [map("n", { type: "INT64" }), entries(2n ** 53n + 1n, 2n, 1n)],
      [map("day", { type: "INT32", converted_type: "DATE" }), entries(new Date("2024-01-02"))],
      [map("at", { num_children: 1 }, { name: "k", type: "INT32" }), entries({ k: 1 }, { k: 2 })],
    ]),
  );
  assert.deepEqual(rows, [
    [
      '{"9007199254740993": 0, "2": 1, "1": 2}',
      '{"2024-01-02": 0}',
      '{"{\\"k\\": 1}": 0, "{\\"k\\": 2}": 1}',
    ],
    ["{}", "{}", "{}"],
    [null, null, null],
  ]);
});
