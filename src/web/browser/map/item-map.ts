/// <reference lib="dom" />
import type { Mark } from "../../views/history/places.ts";
import {
  addBearings,
  createMap,
  hasTiles,
  loadLeaflet,
  markLayer,
  STREET_ZOOM,
} from "./base-map.ts";

/** Far enough out for a coast or a border to be in sight. */
const REGION_ZOOM = 5;
const SHAPE_ZOOM = 17;

export async function drawItemMap(element: HTMLElement): Promise<void> {
  await loadLeaflet();
  const mark: Mark = JSON.parse(element.dataset.mark!);
  const map = createMap(element);
  const layer = markLayer(map, mark, 7);
  const maxZoom = mark.shape ? SHAPE_ZOOM : hasTiles ? STREET_ZOOM : REGION_ZOOM;
  map.fitBounds(layer.getBounds(), { maxZoom, padding: [20, 20] }).addLayer(layer);
  await addBearings(map);
}
