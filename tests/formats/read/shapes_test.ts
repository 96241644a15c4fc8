import assert from "node:assert/strict";
import { openBuffer } from "../../../src/formats/read/buffer.ts";
import { bytesOf, drain, openInPieces, read, rowsOf } from "../../helpers/read.ts";

/** The rows of a JSON file, which must be the same when it streams, and when it is read as YAML. */
async function shaped(data, options) {
  const text = JSON.stringify(data, null, 1);
  const { records, rows } = await read(text, options);
  assert.deepEqual(drain(await openInPieces(text, [3, 7], options)), records);
  if (options.records !== "features") {
    assert.deepEqual(await rowsOf(text, { ...options, format: "yaml" }), rows);
  }
  return rows;
}

Deno.test("an object keyed by id gives a record for each entry", async () => {
  const keyed = { records: "keyed" };
  assert.deepEqual(
    await shaped({ nodes: { A: 1.5, B: null, C: [1] } }, { ...keyed, path: "nodes" }),
    [
      { key: "A", value: 1.5 },
      { key: "B", value: null },
      { key: "C", value: [1] },
    ],
  );
  const beside = { count: 3, meta: { at: 1 }, a: { n: 1, key: "k" }, b: { n: 2 }, c: { n: 3 } };
  assert.deepEqual(await shaped(beside, { ...keyed, path: ".", findPath: true }), [
    { key: "a", n: 1, key_2: "k" },
    { key: "b", n: 2 },
    { key: "c", n: 3 },
  ]);
  assert.match((await read(JSON.stringify(beside), keyed)).notes.join(), /"count".*"meta"/);
  assert.deepEqual(await shaped([], keyed), []);
  await assert.rejects(read('[{"a": 1}]', keyed), /no object keyed by id at the top/);
});

Deno.test("a path reaches the top, items of arrays, and keys with dots", async () => {
  const data = { "v1.2": [{ id: 1, parts: [{ n: 1 }] }] };
  assert.deepEqual(await shaped(data, { path: ".", findPath: true }), [data]);
  assert.deepEqual(await shaped(data, { records: "object", findPath: true }), [data]);
  assert.deepEqual(await shaped(data, { records: "object", path: "v1.2.0" }), data["v1.2"]);
  assert.deepEqual(await shaped(data, { path: "v1.2.0.parts" }), [{ n: 1 }]);
  await assert.rejects(shaped({ error: 1 }, { records: "list", path: "." }), /no list at the top/);
});

Deno.test("GeoJSON features become flat records", async () => {
  const line = { type: "LineString", coordinates: [[1, 2], [3, 4]] };
  const features = [
    {
      type: "Feature",
      id: 7,
      properties: { a: 1 },
      geometry: { type: "Point", coordinates: [1, 2] },
    },
    { type: "Feature", id: 8, properties: { id: "x" }, geometry: line },
    { properties: { Latitude: 0 }, geometry: { type: "Point", coordinates: [1, 2, 3] } },
    { type: "Feature", properties: null, geometry: null, bbox: [1] },
  ];
  for (const data of [{ features }, features]) {
    assert.deepEqual(await shaped(data, { records: "features" }), [
      { id: 7, a: 1, latitude: 2, longitude: 1 },
      { feature_id: 8, id: "x", geometry: line },
      { Latitude: 0, geometry_latitude: 2, longitude: 1, altitude: 3 },
      { bbox: [1] },
    ]);
  }
  assert.equal((await shaped(features[0], { records: "features" }))[0].latitude, 2);
  await assert.rejects(shaped({ error: {} }, { records: "features" }), /no list of features/);
});

Deno.test("ArcGIS geometries are read in degrees, wherever the reference stands", async () => {
  const geometry = { x: -13627665.271218073, y: 4547675.354340557 };
  const features = [{ attributes: { a: 1 }, geometry }];
  const spatialReference = { wkid: 102100 };
  for (const data of [{ spatialReference, features }, { features, spatialReference }]) {
    assert.deepEqual(await shaped(data, { records: "features" }), [
      { a: 1, latitude: 37.7749, longitude: -122.4194, geometry },
    ]);
  }
  assert.deepEqual(
    await shaped({ spatialReference: { wkid: 2227 }, features }, { records: "features" }),
    [{ a: 1, geometry }],
  );
  const outer = [[0, 0], [0, 9], [9, 9], [0, 0]], hole = [[1, 2], [3, 4], [1, 4], [1, 2]];
  assert.deepEqual(
    await shaped([{ geometry: { rings: [outer, hole, outer] } }], { records: "features" }),
    [{ geometry: { type: "MultiPolygon", coordinates: [[outer, hole], [outer]] } }],
  );
});

Deno.test("KML placemarks become flat records", async () => {
  const text = `<kml><Document><Style id="a"/><Style id="b"/><Folder>
    <Placemark id="p"><name>A</name><Point><coordinates> 1.5, 2.5 </coordinates></Point>
      <ExtendedData><Data name="size"><value>3</value></Data></ExtendedData></Placemark>
    <Placemark><ExtendedData><SchemaData><SimpleData name="k">v</SimpleData></SchemaData>
      </ExtendedData><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>
    </Folder></Document></kml>`;
  assert.deepEqual(await rowsOf(text, { records: "features" }), [
    { id: "p", name: "A", size: "3", latitude: 2.5, longitude: 1.5 },
    { k: "v", geometry: { type: "LineString", coordinates: [[1, 2], [3, 4]] } },
  ]);
});

Deno.test("name/value pairs become columns, and nothing in them is lost", async () => {
  const facts = [{ Name: "Cause", Value: "Tree" }, { Value: 2, Name: "id", unit: "m" }];
  assert.deepEqual(await shaped([{ id: 1, a: { b: 0, facts } }], { pairs: ["a.facts"] }), [
    { id: 1, a: { b: 0, facts: [{ Name: "id", unit: "m" }] }, Cause: "Tree", a_id: 2 },
  ]);
  assert.deepEqual(
    await shaped([{ p: [["k", 1], ["k", 2]] }, { p: [] }, { p: [1] }], { pairs: ["p"] }),
    [{ k: 1, k_2: 2 }, {}, { p: [1] }],
  );
  assert.match((await read('[{"a": 1}]', { pairs: ["b"] })).notes[0], /no record has .* "b"/);
});

Deno.test("text is a record for each line that is not blank, or one in all", async () => {
  const text = "a.com\r\n\r\n \n b\rc";
  assert.deepEqual(
    await rowsOf(text, { format: "lines" }),
    ["a.com", " b", "c"].map((line) => ({ line })),
  );
  assert.deepEqual(await rowsOf(text, { format: "text" }), [{ text }]);
  await assert.rejects(read("<!DOCTYPE html><p>503", { format: "lines" }), /web page/);
});

Deno.test("the span of a keyed entry or a line shows where it ends", async () => {
  const cases = [
    ['{"a": 1, "b": 2}', { records: "keyed" }, '"a": 1,', ["b", 2]],
    ["\na\r\n\nb", { format: "lines" }, "a\r", ["b"]],
  ];
  for (const [text, options, span, following] of cases) {
    const reader = await openBuffer(bytesOf(text), options);
    const start = reader.spans.nextStart();
    reader.next();
    assert.equal(text.slice(start, reader.spans.end), span);
    const skipping = await openBuffer(bytesOf(text), options);
    skipping.spans.skipTo(skipping.spans.nextStart() + span.length);
    assert.deepEqual(drain(skipping).map(({ values }) => values), [following]);
  }
});

Deno.test("an XML file with one record or none has the records of one with many", async () => {
  const links = '<link href="a"/><link href="b"/>';
  const lines = '<line n="1"/><line n="2"/>';
  const cases = [
    [`<feed>${links}<entry><id>1</id></entry></feed>`, "entry", 1],
    [`<feed>${links}<title>x</title></feed>`, "entry", 0],
    [`<rss><channel>${links}<item><id>1</id>${lines}</item></channel></rss>`, "item", 1],
    [`<rss version="2.0"><channel><title>x</title>${links}</channel></rss>`, "item", 0],
    ['<export><order id="1"><line>a</line><line>b</line></order></export>', "order", 1],
    [`<orders><order>${lines}</order></orders>`, "order", 1],
    [`<r><at>9</at><Cities><City>${lines}</City></Cities></r>`, "City", 1],
    [`<r><table id="1">${lines}</table></r>`, "line", 2],
  ];
  for (const [text, path, length] of cases) {
    const reader = await openBuffer(bytesOf(text), { format: "xml" });
    assert.deepEqual([reader.foundPath, drain(reader).length], [path, length], text);
    assert.equal((await rowsOf(text, { format: "xml", path })).length, length);
  }
});
