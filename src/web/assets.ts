// The styles and scripts of `serve` and of a published site, embedded so that they work offline.
import { browserModules } from "./browser-modules.ts";
import base from "./static/base.css" with { type: "text" };
import chartStyles from "./static/chart.css" with { type: "text" };
import controls from "./static/controls.css" with { type: "text" };
import filters from "./static/filters.css" with { type: "text" };
import data from "./static/data.css" with { type: "text" };
import history from "./static/history.css" with { type: "text" };
import icon from "./static/icon.svg" with { type: "text" };
import map from "./static/map.css" with { type: "text" };
import search from "./static/search.css" with { type: "text" };
import script from "./static/site.js" with { type: "text" };

/** Texts, by their paths. */
export type Assets = Record<string, string>;

const BASIC: Assets = {
  "site.css": [base, controls, data, filters, chartStyles, history, map, search].join("\n"),
  "site.js": script,
  "icon.svg": icon,
};

const MEDIA_TYPES: Record<string, string> = {
  css: "text/css",
  js: "text/javascript",
  json: "application/json",
  svg: "image/svg+xml",
};

let modules: Promise<Assets> | undefined;

export async function siteAssets({ maps }: { maps: boolean }): Promise<Assets> {
  const forMaps = maps ? (await import("./map-assets.ts")).MAP_ASSETS : {};
  return { ...BASIC, ...await (modules ??= browserModules()), ...forMaps };
}

export async function assetResponse(name: string): Promise<Response | undefined> {
  const assets = Object.hasOwn(BASIC, name)
    ? BASIC
    : await siteAssets({ maps: !name.includes("/") });
  if (!Object.hasOwn(assets, name)) return undefined;
  const headers = {
    "content-type": `${MEDIA_TYPES[name.split(".").at(-1)!]}; charset=utf-8`,
    "cache-control": "max-age=3600",
  };
  return new Response(assets[name], { headers });
}
