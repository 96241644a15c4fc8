// GeoJSON and ArcGIS features, and KML placemarks, as flat records.
import { InputError, type Note } from "../../base/errors.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { Columns } from "./columns.ts";
import { fromArcGis, isInDegrees, isWebMercator, toDegrees } from "./geometry.ts";
import { extendedData, fromKml } from "./kml.ts";

const POSITION = ["longitude", "latitude", "altitude", "measure"];

/** Properties keep their names; the feature's own `id` or `latitude` gives way to them. */
export class Features {
  readonly #columns = new Columns();

  /** @param reference the file's `spatialReference` or `crs`; asked for only when it matters */
  constructor(readonly reference: () => Value | undefined, readonly note?: Note) {}

  fromJson({ keys, values }: DataRecord): DataRecord {
    const columns = this.#columns;
    let isFeature = false;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i], value = values[i];
      if (
        (key === "properties" || key === "attributes") && (value instanceof Map || value === null)
      ) {
        value?.forEach((item, name) => columns.add(name, item));
        isFeature = true;
      } else if (key === "geometry" || key === "type" && value === "Feature") isFeature = true;
      else columns.add(key, value, "feature");
    }
    if (!isFeature) {
      throw new InputError("a feature must have properties, attributes or a geometry");
    }
    this.#addGeometry(values[keys.indexOf("geometry")] ?? null);
    return columns.take();
  }

  fromPlacemark({ keys, values }: DataRecord): DataRecord {
    const columns = this.#columns;
    let geometry: Value | undefined;
    keys.forEach((key, i) => {
      const name = key.slice(key.indexOf(":") + 1);
      if (name === "ExtendedData") {
        return extendedData(values[i]).forEach(([name, value]) => columns.add(name, value));
      }
      const found = geometry === undefined ? fromKml(name, values[i]) : undefined;
      if (found === undefined) columns.add(key, values[i], "feature");
      else geometry = found;
    });
    this.#addGeometry(geometry ?? null);
    return columns.take();
  }

  #addGeometry(given: Value): void {
    if (given === null) return;
    const add = (name: string, value: Value): void => this.#columns.add(name, value, "geometry");
    if (!(given instanceof Map)) return add("geometry", given);
    const geometry = given.has("type") ? given : fromArcGis(given);
    const stated = geometry?.get("coordinates");
    if (!geometry || !Array.isArray(stated)) return add("geometry", given);
    let coordinates: Value[] = stated;
    if (!isInDegrees(stated)) {
      if (!isWebMercator(given.get("spatialReference") ?? given.get("crs") ?? this.reference())) {
        this.note?.(
          'some coordinates are neither degrees nor Web Mercator; they stay in "geometry"',
        );
        return add("geometry", given);
      }
      coordinates = toDegrees(stated);
    }
    if (geometry.get("type") !== "Point" || stated.length < 2 || stated.length > POSITION.length) {
      const converted = coordinates !== stated;
      return add(
        "geometry",
        converted ? new Map(geometry).set("coordinates", coordinates) : geometry,
      );
    }
    add("latitude", coordinates[1]);
    add("longitude", coordinates[0]);
    for (let i = 2; i < coordinates.length; i++) add(POSITION[i], coordinates[i]);
    // Whatever the columns do not tell, such as the projected numbers, stays.
    if (coordinates !== stated || geometry.size > 2) add("geometry", given);
  }
}
