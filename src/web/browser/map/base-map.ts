/// <reference lib="dom" />
// A Leaflet map with tiles if the site has some, and otherwise with coasts and borders.
// @ts-types="@types/leaflet"
import type * as Leaflet from "leaflet";
import type { Mark, Spot } from "../../views/history/places.ts";
import { html } from "../../views/html.ts";
import { fetchJson } from "../fetch-json.ts";

declare const L: typeof Leaflet;

/** A classic script defines this, as another does `L`. */
declare const topojson: {
  feature(topology: Topology, object: object): { geometry: Land; features: { geometry: Land }[] };
  mesh(topology: Topology, object: object, keep: (a: object, b: object) => boolean): Shape;
};

type Shape = Parameters<Leaflet.GeoJSON["addData"]>[0];

interface Topology {
  objects: Record<string, object>;
}

interface Land {
  type: "Polygon" | "MultiPolygon";
  coordinates: number[][][] | number[][][][];
}

export const STREET_ZOOM = 12;

const tiles = document.querySelector<HTMLMetaElement>("meta[name=tiles]");
export const hasTiles: boolean = tiles !== null;

function assetUrl(name: string): string {
  return new URL(`../../../${name}`, import.meta.url).href;
}

function load(name: string): Promise<unknown> {
  const element = name.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: assetUrl(name) })
    : Object.assign(document.createElement("script"), { src: assetUrl(name) });
  // First, so that our own styles win.
  document.head.prepend(element);
  return new Promise((resolve, reject) =>
    Object.assign(element, { onload: resolve, onerror: reject })
  );
}

export async function loadLeaflet(): Promise<void> {
  await Promise.all(["leaflet.css", "leaflet.js"].map(load));
}

/** The wheel and one finger go on scrolling the page; two fingers move the map. */
export function createMap(element: HTMLElement, options: Leaflet.MapOptions = {}): Leaflet.Map {
  const map = L.map(element, {
    scrollWheelZoom: false,
    dragging: !L.Browser.mobile,
    zoomSnap: 0.25,
    maxZoom: 19,
    ...options,
  });
  map.attributionControl.setPrefix(false);
  if (tiles) {
    // Public tile servers refuse requests that do not say where they come from.
    const settings = { maxZoom: 19, attribution: credit(tiles), referrerPolicy: "origin" } as const;
    L.tileLayer(tiles.content, settings).addTo(map);
  }
  return map;
}

function credit({ content, dataset }: HTMLMetaElement): string {
  const host = content.split("/")[2].replace("{s}.", "");
  if (dataset.credit) return html`${dataset.credit}`.markup;
  return /(^|\.)openstreetmap\.\w+$/.test(host)
    ? '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
    : html`Tiles: ${host}`.markup;
}

/** A scale, and without tiles the world's countries and the states of the USA. */
export async function addBearings(map: Leaflet.Map): Promise<void> {
  L.control.scale({ position: "topright" }).addTo(map);
  if (tiles) return;
  const [world, states] = await Promise.all([
    fetchJson<Topology>(assetUrl("countries.json")),
    fetchJson<Topology>(assetUrl("states.json")),
    load("topojson.js"),
  ]);
  map.createPane("land").style.zIndex = "250";
  const options = {
    pane: "land",
    interactive: false,
    renderer: L.svg({ pane: "land", padding: 1 }),
  };
  const rings = topojson.feature(world, world.objects.countries).features.flatMap(({ geometry }) =>
    geometry.coordinates.flat(geometry.type === "Polygon" ? 0 : 1) as number[][][]
  );
  L.polygon(rings.map((ring) => [unwrapped(ring)]), {
    ...options,
    className: "land",
    fillRule: "nonzero",
  }).addTo(map);
  const borders = topojson.mesh(states, states.objects.states, (a, b) => a !== b);
  L.geoJSON(borders, { ...options, style: { ...options, className: "border" } }).addTo(map);
  map.attributionControl.addAttribution("Outlines: Natural Earth, US Census Bureau");
}

/** A coast that crosses the 180th meridian goes on past it, and not back across the map. */
function unwrapped(ring: number[][]): Spot[] {
  let last = ring[0][0];
  return ring.map(([longitude, latitude]) => {
    last = longitude + 360 * Math.round((last - longitude) / 360);
    return [latitude, last];
  });
}

/** A canvas takes no classes, so it gets the colour that the style sheet gives the map. */
export function markLayer(
  map: Leaflet.Map,
  { spot, shape }: Mark,
  radius: number,
): Leaflet.FeatureGroup {
  const { color } = getComputedStyle(map.getContainer());
  const style = { color, weight: 1.25, fillOpacity: 0.4 };
  const dot = (at: Leaflet.LatLngExpression): Leaflet.Layer =>
    L.circleMarker(at, { ...style, radius });
  try {
    if (shape) {
      const options = { style: { ...style, weight: 2, fillOpacity: 0.25 } };
      return L.geoJSON(shape as Shape, { ...options, pointToLayer: (_, at) => dot(at) });
    }
  } catch {
    // A shape that Leaflet cannot read is drawn as its first corner.
  }
  return L.featureGroup([dot(spot)]);
}
