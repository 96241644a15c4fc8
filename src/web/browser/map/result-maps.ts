/// <reference lib="dom" />
// The search page's script for maps: each element with a latitude and a longitude becomes one.
// @ts-types="@types/leaflet"
import type * as Leaflet from "leaflet";
import type { Spot } from "../../views/history/places.ts";
import { createMap, hasTiles, STREET_ZOOM } from "./base-map.ts";

declare const L: typeof Leaflet;

function drawResult(element: HTMLElement): void {
  const { mapLatitude, mapLongitude, mapZoom } = element.dataset;
  const [latitude, longitude, zoom] = [mapLatitude, mapLongitude, mapZoom].map((text) =>
    parseFloat(text ?? "")
  );
  const center: Spot = [latitude, longitude];
  // An item with no position gets no map.
  element.hidden = !center.every(Number.isFinite);
  if (element.hidden) return;
  element.style.display = "block";
  if (element.clientHeight === 0) element.style.height = "200px";
  element.classList.toggle("untiled", !hasTiles);
  const map = createMap(element, {
    center,
    zoom: Number.isFinite(zoom) ? zoom : STREET_ZOOM,
    zoomControl: hasTiles,
    dragging: hasTiles && !L.Browser.mobile,
  });
  if (!hasTiles) map.attributionControl.addAttribution("For a base map, set --tile-url");
  const label = center.map((degrees) => degrees.toFixed(4)).join(", ");
  L.marker(center, { icon: L.divIcon({ className: "pin", iconSize: [16, 16] }), title: label })
    .bindTooltip(label, { permanent: !hasTiles, direction: "top", offset: [0, -8] })
    .addTo(map);
}

document.querySelectorAll<HTMLElement>("[data-map-latitude][data-map-longitude]").forEach(
  drawResult,
);
