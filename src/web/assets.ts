// The files under /-/static/, embedded so that the site works offline.
import leafletStyles from "leaflet/dist/leaflet.css" with { type: "text" };
import leaflet from "leaflet/dist/leaflet.js" with { type: "text" };
import base from "./static/base.css" with { type: "text" };
import chartStyles from "./static/chart.css" with { type: "text" };
import chartScript from "./static/chart.js" with { type: "text" };
import controls from "./static/controls.css" with { type: "text" };
import filters from "./static/filters.css" with { type: "text" };
import data from "./static/data.css" with { type: "text" };
import history from "./static/history.css" with { type: "text" };
import icon from "./static/icon.svg" with { type: "text" };
import maps from "./static/maps.js" with { type: "text" };
import search from "./static/search.css" with { type: "text" };
import script from "./static/site.js" with { type: "text" };

const FILES = new Map<string, string>([
  ["site.css", [base, controls, data, filters, chartStyles, history, search].join("\n")],
  ["site.js", script],
  ["chart.js", chartScript],
  ["leaflet.css", leafletStyles],
  ["leaflet.js", leaflet],
  ["maps.js", maps],
  ["icon.svg", icon],
]);

const MEDIA_TYPES: Record<string, string> = {
  css: "text/css",
  js: "text/javascript",
  svg: "image/svg+xml",
};

export function assetResponse(name: string): Response | undefined {
  const text = FILES.get(name);
  if (text === undefined) return undefined;
  const headers = {
    "content-type": `${MEDIA_TYPES[name.split(".").at(-1)!]}; charset=utf-8`,
    "cache-control": "max-age=3600",
  };
  return new Response(text, { headers });
}
