/// <reference lib="dom" />
// The items of one moment, on the map and in the list beside it.
// @ts-types="@types/leaflet"
import type * as Leaflet from "leaflet";
import { count, grouped } from "../../../base/wording.ts";
import { amountText } from "../../views/chart/scale.ts";
import type { Frame, Mark, Spot } from "../../views/history/places.ts";
import { type Content, html } from "../../views/html.ts";
import { markLayer } from "./base-map.ts";

declare const L: typeof Leaflet;

/** Radii, in pixels. */
const [SMALLEST, LARGEST] = [3.5, 36];
/** Marks with no sizes are this many times the smallest. */
const PLAIN = 1.5;
const CROWD = 300;
const LISTED = 50;

function link({ label, href }: Mark): Content {
  return href ? html`<a href="${href}">${label}</a>` : label;
}

/** A mark's area grows with its size. `largest` is undefined if marks are not sized. */
export function frameLayer(map: Leaflet.Map, { marks }: Frame, largest?: number): Leaflet.Layer {
  // A crowd of marks stays readable if the least of them are small.
  const least = marks.length > CROWD ? SMALLEST / 2 : SMALLEST;
  return L.layerGroup(marks.map((mark) => {
    const share = largest && Math.min(1, Math.max(0, mark.size ?? 0) / largest);
    const radius = share === undefined
      ? least * PLAIN
      : least + (LARGEST - least) * Math.sqrt(share);
    const facts = mark.facts.map(([column, text]) =>
      html`
        <dt>${column}</dt>
        <dd>${text}</dd>
      `
    );
    return markLayer(map, mark, radius)
      .bindTooltip(() => html`${mark.label}`.markup, { direction: "top" })
      .bindPopup(() => html`<strong>${link(mark)}</strong><dl>${facts}</dl>`.markup);
  }));
}

/** The list is also how a keyboard or a screen reader reaches the items. */
export function listFrame(section: Element, { marks, present }: Frame): void {
  const unplaced = present - marks.length;
  section.querySelector("[role=status]")!.textContent = count(marks.length, "item");
  const items = marks.slice(0, LISTED).map((mark) =>
    html`<li>${link(mark)}<span>${mark.size !== null && amountText(mark.size)}</span></li>`
  );
  const notes = [
    marks.length > LISTED && `and ${grouped(marks.length - LISTED)} more`,
    unplaced > 0 && `${count(unplaced, "item")} with no place`,
  ].map((note) => note && html`<li class="muted">${note}</li>`);
  section.querySelector("ul")!.innerHTML = html`${items}${notes}`.markup;
}

/** Faint dots where items have ever been, as one path of round line ends. */
export function backdropLayer(spots: Spot[]): Leaflet.Layer {
  const options = { className: "backdrop", interactive: false, smoothFactor: 0, pane: "backdrop" };
  const renderer = L.svg({ pane: "backdrop", padding: 1 });
  return L.polyline(spots.map((spot) => [spot, spot]), { ...options, renderer });
}

/** Holds all spots but the strays, which a mistyped coordinate puts in another ocean. */
export function boundsOf(spots: Spot[]): [Spot, Spot] {
  if (spots.length === 0) return [[-50, -130], [65, 150]];
  const [[south, north], [west, east]] = [0, 1].map((axis) => {
    const sorted = spots.map((spot) => spot[axis]).sort((a, b) => a - b);
    const cut = Math.floor(sorted.length * 0.05);
    const [low, high] = [sorted[cut], sorted.at(-1 - cut)!];
    const near = sorted.filter((at) => at >= 2 * low - high && at <= 2 * high - low);
    return [near[0], near.at(-1)!];
  });
  return [[south, west], [north, east]];
}
