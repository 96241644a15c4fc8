// The files under /-/static/, embedded so that the site works offline.
import base from "./static/base.css" with { type: "text" };
import chartStyles from "./static/chart.css" with { type: "text" };
import chartScript from "./static/chart.js" with { type: "text" };
import controls from "./static/controls.css" with { type: "text" };
import filters from "./static/filters.css" with { type: "text" };
import data from "./static/data.css" with { type: "text" };
import history from "./static/history.css" with { type: "text" };
import icon from "./static/icon.svg" with { type: "text" };
import script from "./static/site.js" with { type: "text" };

const FILES = new Map<string, string>([
  ["site.css", [base, controls, data, filters, chartStyles, history].join("\n")],
  ["site.js", script],
  ["chart.js", chartScript],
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
