/// <reference lib="dom" />
// The map of a history, and the controls that move it through time.
// @ts-types="@types/leaflet"
import type * as Leaflet from "leaflet";
import { messageOf } from "../../../base/errors.ts";
import { isoText, parseInstant, timeText } from "../../views/chart/time.ts";
import type { Backdrop, Frame } from "../../views/history/places.ts";
import { withQuery } from "../../views/urls.ts";
import { fetchJson } from "../fetch-json.ts";
import { addBearings, createMap, loadLeaflet } from "./base-map.ts";
import { backdropLayer, boundsOf, frameLayer, listFrame } from "./marks.ts";

declare const L: typeof Leaflet;

export interface MapData {
  backdrop(): Promise<Backdrop>;
  /** `by` is the column that sizes the marks, or "". */
  frame(when: string, by: string): Promise<Frame>;
}

const FRAME_MILLISECONDS = 160;

const fromServer: MapData = {
  backdrop: () => fetchJson(`${location.pathname}.json?_backdrop=1`),
  frame: (_at, _by) => fetchJson(withQuery(`${location.pathname}.json`, { _at, _by })),
};

export async function startPlayer(data: MapData = fromServer): Promise<void> {
  const status = document.querySelector(".on-map [role=status]")!;
  status.textContent = "Loading…";
  try {
    const [backdrop] = await Promise.all([data.backdrop(), loadLeaflet()]);
    await new Player(data, backdrop).start();
  } catch (error) {
    status.textContent = messageOf(error);
  }
}

function find<E extends HTMLElement>(selector: string): E {
  return document.querySelector<E>(selector)!;
}

class Player {
  readonly #button = find<HTMLButtonElement>(".player [name=play]");
  readonly #field = find<HTMLInputElement>(".player [name=_at]");
  readonly #slider = find<HTMLInputElement>(".player [type=range]");
  readonly #step = find<HTMLSelectElement>(".player #step");
  readonly #by = document.querySelector<HTMLSelectElement>(".player [name=_by]");
  readonly #list = find(".on-map");
  readonly #map = createMap(find(".atlas .map"), { renderer: L.canvas({ tolerance: 6 }) });
  #layer: Leaflet.Layer | undefined;
  #time = parseInstant(this.#field.value)!;
  /** The drawing that is under way. */
  #drawing: Promise<void> | undefined;
  /** Stands for the run of frames that is playing. */
  #run: object | undefined;

  constructor(readonly data: MapData, readonly backdrop: Backdrop) {}

  async start(): Promise<void> {
    const map = this.#map;
    const view = new URLSearchParams(location.search).get("_view")?.split(",").map(Number);
    if (view?.length === 3 && view.every(Number.isFinite)) map.setView([view[0], view[1]], view[2]);
    else map.fitBounds(boundsOf(this.backdrop.spots), { padding: [24, 24], maxZoom: 14 });
    map.createPane("backdrop").style.zIndex = "300";
    map.addLayer(backdropLayer(this.backdrop.spots));
    map.attributionControl.addAttribution("Grey dots: items of other times");
    map.on("moveend", () => {
      const { lat, lng } = map.getCenter();
      remember({ _view: `${lat.toFixed(4)},${lng.toFixed(4)},${map.getZoom()}` });
    });
    this.#listen();
    await Promise.all([this.#moveTo(this.#time), addBearings(map)]);
  }

  #listen(): void {
    const jump = (time: number | undefined): void => {
      this.#pause();
      if (time !== undefined) this.#moveTo(time).then(() => this.#remember());
    };
    this.#button.onclick = () => this.#run ? jump(this.#time) : this.#play();
    this.#slider.oninput = () => jump(this.#slider.valueAsNumber);
    this.#slider.onkeydown = (event) => {
      const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!steps) return;
      event.preventDefault();
      jump(this.#stepped(steps));
    };
    this.#field.onfocus = () => this.#pause();
    this.#field.onchange = () => jump(parseInstant(this.#field.value));
    this.#field.form!.onsubmit = (event) => event.preventDefault();
    this.#step.onchange = () => this.#remember();
    if (this.#by) this.#by.onchange = () => jump(this.#time);
  }

  #stepped(steps: number): number {
    const time = this.#time + steps * Number(this.#step.value) * 1000;
    return Math.max(Number(this.#slider.min), Math.min(Number(this.#slider.max), time));
  }

  /** With less than two steps left, it starts again from the beginning. */
  async #play(): Promise<void> {
    const run = this.#run = {};
    const end = Number(this.#slider.max);
    this.#button.textContent = "Pause";
    this.#list.querySelector("[role=status]")!.ariaLive = "off";
    let time = this.#stepped(2) >= end ? Number(this.#slider.min) : this.#stepped(1);
    for (; this.#run === run; time = this.#stepped(1)) {
      const pause = new Promise((resolve) => setTimeout(resolve, FRAME_MILLISECONDS));
      await Promise.all([this.#moveTo(time), pause]);
      if (time >= end && this.#run === run) this.#pause();
    }
    this.#remember();
  }

  #pause(): void {
    this.#run = undefined;
    this.#button.textContent = "Play";
    this.#list.querySelector("[role=status]")!.ariaLive = "polite";
  }

  #remember(): void {
    remember({ _at: isoText(this.#time), _by: this.#by?.value, _step: this.#step.value });
  }

  /** The controls follow at once. Of the moments that pass while one is loading, the last is drawn. */
  #moveTo(time: number): Promise<void> {
    this.#time = this.#slider.valueAsNumber = time;
    find(".chart").dispatchEvent(new CustomEvent("moment", { detail: time }));
    this.#slider.ariaValueText = timeText(time);
    if (document.activeElement !== this.#field) this.#field.value = isoText(time);
    return this.#drawing ??= this.#draw().finally(() => this.#drawing = undefined);
  }

  async #draw(): Promise<void> {
    const [time, by] = [this.#time, this.#by?.value ?? ""];
    this.#layer ??= L.layerGroup();
    try {
      const frame = await this.data.frame(isoText(time), by);
      this.#layer.remove();
      this.#layer = frameLayer(this.#map, frame, new Map(this.backdrop.largest).get(by));
      this.#layer.addTo(this.#map);
      listFrame(this.#list, frame);
    } catch (error) {
      this.#pause();
      this.#layer.remove();
      this.#list.querySelector("ul")!.replaceChildren();
      this.#list.querySelector("[role=status]")!.textContent = messageOf(error);
    }
    const table = find<HTMLAnchorElement>(".on-map h2 a");
    table.href = table.dataset.prefix + isoText(time);
    if (time !== this.#time || by !== (this.#by?.value ?? "")) await this.#draw();
  }
}

/** Keep the state in the URL, so that it can be shared. */
function remember(changes: Record<string, string | undefined>): void {
  const query = new URLSearchParams(location.search);
  history.replaceState(null, "", withQuery(location.pathname, changes, query) + location.hash);
}
