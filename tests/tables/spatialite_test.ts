import assert from "node:assert/strict";
import { Database } from "../../src/mod.ts";
import { Connection } from "../../src/sqlite/connection.ts";
import { loadNamedExtension } from "../../src/sqlite/extensions.ts";
import {
  addGeometryColumn,
  createSpatialIndex,
  initSpatialite,
} from "../../src/tables/spatialite.ts";
import { test } from "../helpers/workdir.ts";

function isInstalled() {
  using db = new Connection();
  try {
    loadNamedExtension(db, "spatialite");
    return true;
  } catch {
    return false;
  }
}

const needsSpatialite = { ignore: !isInstalled() };
const PLACES = "create table Places (id integer primary key, name text)";

test("a geometry column is added, filled and found through its index", (dir) => {
  dir.setup("a.db", PLACES);
  assert.equal(
    dir.ok(["add-geometry-column", "a.db", "places", "spot", "-t", "point"]),
    "Added point column spot to places\n",
  );
  dir.ok(["create-spatial-index", "a.db", "places", "spot", "--load-extension", "spatialite"]);
  const query = (sql) => dir.json(["query", "a.db", sql, "--load-extension", "spatialite"]);
  query(`insert into places values
    (1, 'near', MakePoint(1, 1, 4326)), (2, 'far', MakePoint(50, 50, 4326))`);
  assert.deepEqual(
    query(`select name from places where rowid in (select rowid from SpatialIndex
      where f_table_name = 'places' and search_frame = BuildMbr(0, 0, 2, 2))`),
    [{ name: "near" }],
  );
}, needsSpatialite);

Deno.test("geometry options are stored, and mistakes are named", needsSpatialite, () => {
  using db = new Connection();
  db.exec(PLACES);
  assert.deepEqual([initSpatialite(db), initSpatialite(db)], [true, false]);
  db.run("delete from spatial_ref_sys_aux where srid = 3857");
  db.run("delete from spatial_ref_sys where srid = 3857");
  const options = { type: "POLYGON", srid: 3857, dimensions: "xyz", notNull: true };
  addGeometryColumn(db, "places", "outline", options);
  assert.deepEqual(db.all("select geometry_type, coord_dimension, srid from geometry_columns"), [
    { geometry_type: 1003, coord_dimension: 3, srid: 3857 },
  ]);
  assert.equal(db.value(`select "notnull" from pragma_table_info('places') where cid = 2`), 1);
  assert.throws(() => addGeometryColumn(db, "places", "OUTLINE"), /already has a column/);
  assert.throws(() => addGeometryColumn(db, "places", "g", { srid: 999999 }), /SRID 999999/);
  assert.throws(() => addGeometryColumn(db, "places", "g", { dimensions: "Z" }), /XYZM, not "Z"/);
  assert.throws(() => createSpatialIndex(db, "places", "name"), /not a geometry column/);
  assert.equal(createSpatialIndex(db, "places", "outline"), true);
  assert.equal(createSpatialIndex(db, "places", "outline"), false);
});

test("a missing table or extension changes nothing", (dir) => {
  dir.setup("a.db", PLACES);
  dir.fails(["add-geometry-column", "a.db", "place", "g"], /Did you mean "Places"/);
  dir.fails(
    ["add-geometry-column", "a.db", "places", "g", "--load-extension", "./no"],
    /extension/,
  );
  assert.deepEqual(dir.arrays("a.db", "select name from sqlite_master"), [["Places"]]);
});

test("create-database --init-spatialite makes a file that the library can use", (dir) => {
  dir.ok(["create-database", "a.db", "--init-spatialite", "--enable-wal"]);
  using db = new Database(dir.path("a.db"));
  assert.deepEqual([db.initSpatialite(), db.journalMode], [false, "wal"]);
  const places = db.createTable("places", { name: "text" }).addGeometryColumn("spot");
  assert.equal(places.createSpatialIndex("spot"), true);
  places.insert({ spot: "POINT(1 2)" }, { conversions: { spot: "GeomFromText(?, 4326)" } });
  assert.deepEqual(db.q("select Y(spot) as y from places"), [{ y: 2 }]);
}, needsSpatialite);
