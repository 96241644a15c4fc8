import { grouped } from "../base/wording.ts";
import { showStatus } from "./streams.ts";

const REDRAW_MS = 100;

/** A bar on stderr with rate and time left. It shows only on a terminal, and only for long work. */
export class ProgressBar implements Disposable {
  readonly #visible: boolean;
  /** The first update. What came before it was preparation, and says nothing of the rate. */
  #first: { at: number; done: number } | undefined;
  #drawn = 0;

  /** @param unit what is counted, in the plural; `bytes` are shown as MB */
  constructor(readonly unit: string, { silent = false } = {}) {
    this.#visible = !silent && Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
  }

  update(done: number, total?: number): void {
    if (!this.#visible) return;
    const now = performance.now();
    const first = this.#first ??= { at: this.#drawn = now, done };
    if (now - this.#drawn < REDRAW_MS) return;
    this.#drawn = now;
    const rate = Math.max(done - first.done, 0) / (now - first.at) * 1000;
    const [scale, unit] = this.unit === "bytes" ? [1e6, "MB"] : [1, this.unit];
    const amount = (value: number): string => grouped(Math.round(value / scale));
    const speed = `${amount(rate)} ${unit}/s`;
    if (!total) return draw(`${amount(done)} ${unit}  ${speed}`);
    const filled = Math.round(Math.min(done / total, 1) * 20);
    const left = rate > 0 ? `  ${duration(Math.max(total - done, 0) / rate)} left` : "";
    draw(
      `[${"#".repeat(filled).padEnd(20, "-")}] ${amount(done)}/${amount(total)}  ${speed}${left}`,
    );
  }

  [Symbol.dispose](): void {
    showStatus("");
  }
}

/** A line that wraps could not be redrawn in place. */
function draw(line: string): void {
  showStatus(line.slice(0, (Deno.consoleSize().columns || 80) - 1));
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole}s` : `${Math.floor(whole / 60)}m ${whole % 60}s`;
}
