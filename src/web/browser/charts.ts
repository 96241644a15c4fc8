/// <reference lib="dom" />
// Brings a chart to life: a read-out under the pointer or the arrow keys, links, and zooming.
import { type Axes, axesOf, colorOf, markerLine, plot } from "../views/chart/plot.ts";
import { type ChartData, labelAt, outline, zoomed } from "../views/chart/spec.ts";
import { isoText, MINUTE, parseInstant, timeText } from "../views/chart/time.ts";
import { type Content, html } from "../views/html.ts";

type Span = [number, number];

/** A shorter movement, in pixels, is a click. */
const SHORTEST_DRAG = 8;

export function enhanceCharts(): void {
  document.querySelectorAll<HTMLElement>("figure[data-chart]")
    .forEach((figure, i) => new LiveChart(figure, `zoom${i + 1}`));
}

class LiveChart {
  readonly #figure: HTMLElement;
  /** Names its zoom in the URL's fragment. */
  readonly #key: string;
  readonly #area: HTMLElement;
  readonly #output: HTMLOutputElement;
  readonly #zoomBar = document.createElement("p");
  readonly #overlay = document.createElementNS("http://www.w3.org/2000/svg", "g");
  readonly #fullSpan: Span;
  #all: ChartData;
  #shown: ChartData;
  #axes: Axes;
  #current: number;
  #dragStart: number | undefined;

  constructor(figure: HTMLElement, key: string) {
    [this.#figure, this.#key] = [figure, key];
    this.#area = figure.querySelector(".plot")!;
    this.#output = figure.querySelector("output")!;
    this.#all = JSON.parse(figure.dataset.chart!);
    this.#shown = outline(this.#all);
    this.#axes = axesOf(this.#shown);
    this.#fullSpan = this.#axes.span;
    this.#current = this.#shown.times.length - 1;
    this.#overlay.classList.add("cursor");
    this.#svg.append(this.#overlay);
    Object.assign(this.#zoomBar, { className: "zoom", hidden: true, onclick: this.#onZoomBar });
    figure.append(this.#zoomBar);
    this.#listen();
    const asked = new URLSearchParams(location.hash.slice(1)).get(key)?.split("..");
    const [from, to] = asked?.map(parseInstant) ?? [];
    if (from !== undefined && to !== undefined && from < to) this.#zoom([from, to]);
  }

  get #svg(): SVGSVGElement {
    return this.#area.querySelector("svg")!;
  }

  #listen(): void {
    const area = this.#area;
    area.classList.toggle("linked", Boolean(this.#all.links));
    area.onpointerdown = (event) => {
      if (event.button !== 0) return;
      this.#dragStart = event.clientX;
      area.setPointerCapture(event.pointerId);
      this.#point(event.clientX);
    };
    area.onpointermove = ({ clientX }) => this.#point(clientX);
    area.onpointerup = ({ clientX, pointerType }) => {
      const [dragged, wasPressed] = [this.#dragged(clientX), this.#dragStart !== undefined];
      this.#dragStart = undefined;
      const [from, to] = this.#axes.span;
      if (dragged) this.#zoom(dragged.map((x) => from + (to - from) * x / 100) as Span);
      // A finger has no hover, so its tap only reads a value out, and leaves it on show.
      else if (wasPressed && pointerType !== "touch") this.#follow();
    };
    area.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.#hide();
    area.onpointercancel = area.onblur = () => this.#hide();
    area.onfocus = () => this.#show(this.#current);
    area.onkeydown = (event) => this.#onKey(event);
    // A map that plays says where it is.
    this.#figure.addEventListener("moment", (event) => {
      const marker = this.#all.marker = (event as CustomEvent<number>).detail;
      this.#svg.querySelector(".marker")?.remove();
      this.#overlay.insertAdjacentHTML(
        "beforebegin",
        html`${markerLine(marker, this.#axes)}`.markup,
      );
    });
  }

  #onKey(event: KeyboardEvent): void {
    const around = (factor: number): Promise<void> => {
      const time = this.#shown.times[this.#current];
      return this.#zoom(this.#axes.span.map((end) => time + (end - time) * factor) as Span, time);
    };
    const actions: Record<string, () => unknown> = {
      ArrowLeft: () => this.#show(this.#current - 1),
      ArrowRight: () => this.#show(this.#current + 1),
      Home: () => this.#show(0),
      End: () => this.#show(Infinity),
      Enter: () => this.#follow(),
      Escape: () => this.#zoom(this.#fullSpan),
      "+": () => around(1 / 3),
      "=": () => around(1 / 3),
      "-": () => around(3),
    };
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  }

  readonly #onZoomBar = ({ target }: Event): void => {
    if (!(target instanceof HTMLButtonElement)) return;
    this.#area.focus();
    this.#zoom(this.#fullSpan);
  };

  /** A place on the screen as a percentage of the axis. */
  #share(clientX: number): number {
    const { left, width } = this.#svg.getBoundingClientRect();
    return Math.max(0, Math.min(100, (clientX - left) / width * 100));
  }

  #dragged(clientX: number): Span | undefined {
    const start = this.#dragStart ?? clientX;
    if (Math.abs(clientX - start) < SHORTEST_DRAG) return undefined;
    return [this.#share(Math.min(start, clientX)), this.#share(Math.max(start, clientX))];
  }

  #xOf(index: number): number {
    const [{ times, style }, { x, span }] = [this.#shown, this.#axes];
    return x(style === "bars" ? (times[index] + (times[index + 1] ?? span[1])) / 2 : times[index]);
  }

  #nearest(x: number): number {
    const distance = (i: number): number => Math.abs(this.#xOf(i) - x);
    return this.#shown.times.reduce((best, _, i) => distance(i) <= distance(best) ? i : best, 0);
  }

  #point(clientX: number): void {
    const [left, right] = this.#dragged(clientX) ?? [];
    const band = right !== undefined &&
      html`<rect x="${left}%" width="${right - left!}%" height="100%"></rect>`;
    this.#show(this.#nearest(this.#share(clientX)), band);
  }

  #show(wanted: number, band?: Content): void {
    const { series, times, style } = this.#shown;
    const index = this.#current = Math.max(0, Math.min(times.length - 1, wanted));
    const x = this.#xOf(index);
    const known = series.flatMap(({ name, values: { [index]: value } }, i) =>
      value === null ? [] : { name, value, color: colorOf(series[i], i) }
    );
    const dots = style !== "bars" &&
      known.map(({ color, value }) =>
        html`<circle class="${color}" cx="${x}%" cy="${this.#axes.y(value)}%" r="4"></circle>`
      );
    this.#overlay.innerHTML =
      html`${band}<line x1="${x}%" x2="${x}%" y2="100%"></line>${dots}`.markup;
    const lines = known.map(({ name, color, value }) => {
      const text = value.toLocaleString("en", { maximumSignificantDigits: 17 });
      return html`<span class="key ${color}">${name} <strong>${text}</strong></span>`;
    });
    const output = this.#output;
    output.innerHTML =
      html`<span class="muted">${labelAt(this.#shown, index)}</span>${lines}`.markup;
    output.hidden = false;
    const [frame, area] = [this.#figure, this.#svg].map((box) => box.getBoundingClientRect());
    const at = area.left - frame.left + x / 100 * area.width;
    const left = x > 50 ? at - output.offsetWidth - 12 : at + 12;
    output.style.left = `${Math.max(4, Math.min(left, frame.width - output.offsetWidth - 4))}px`;
  }

  #hide(): void {
    this.#dragStart = undefined;
    this.#output.hidden = true;
    this.#overlay.replaceChildren();
  }

  #follow(): void {
    const { links, times } = this.#shown;
    if (!links) return;
    location.href = links.prefix +
      (links.suffixes?.[this.#current] ?? isoText(times[this.#current]));
  }

  /** Draw another span, and put the read-out at the time `keep`. */
  async #zoom(wanted: Span, keep?: number): Promise<void> {
    const [start, end] = this.#fullSpan;
    const [from, to] = [Math.max(start, wanted[0]), Math.min(end, wanted[1])];
    const isWhole = from === start && to === end;
    if (!isWhole && to - from < MINUTE) return;
    if (!isWhole) await this.#loadDetail();
    this.#shown = outline(isWhole ? this.#all : zoomed(this.#all, from, to));
    this.#axes = axesOf(this.#shown);
    this.#area.innerHTML = plot(this.#shown).markup;
    this.#svg.append(this.#overlay);
    if (keep === undefined) {
      this.#current = this.#shown.times.length - 1;
      this.#hide();
    } else this.#show(this.#nearest(this.#axes.x(keep)));
    this.#zoomBar.hidden = isWhole;
    const text = `${this.#axes.span.map(timeText).join(" to ")} UTC`;
    this.#zoomBar.innerHTML = html`${text} <button type="button">Zoom out</button>`.markup;
    const fragment = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
    if (isWhole) fragment.delete(this.#key);
    else fragment.set(this.#key, `${isoText(from)}..${isoText(to)}`);
    const hash = `${fragment}`.replaceAll("%3A", ":");
    history.replaceState(null, "", Object.assign(new URL(location.href), { hash }));
  }

  /** If that fails, the outline is zoomed, and the next zoom tries again. */
  async #loadDetail(): Promise<void> {
    const { detail } = this.#all;
    const data = detail && await fetch(detail).then((got) => got.json()).catch(() => undefined);
    if (!data?.times) return;
    const { times, labels, series, links } = data as ChartData;
    this.#all = { ...this.#all, times, labels, series, links, detail: undefined };
  }
}
