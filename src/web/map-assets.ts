// A megabyte that only maps need. The outlines are in the public domain.
import leafletStyles from "leaflet/dist/leaflet.css" with { type: "text" };
import leaflet from "leaflet/dist/leaflet.js" with { type: "text" };
import topojson from "topojson-client/dist/topojson-client.min.js" with { type: "text" };
import states from "us-atlas/states-10m.json" with { type: "json" };
import countries from "world-atlas/countries-50m.json" with { type: "json" };

export const MAP_ASSETS: Record<string, string> = {
  "leaflet.css": leafletStyles,
  "leaflet.js": leaflet,
  "topojson.js": topojson,
  "countries.json": JSON.stringify(countries),
  "states.json": JSON.stringify(states),
};
