// Numbers on a chart's axis.
import { grouped } from "../../../base/wording.ts";

/** Round numbers, evenly spaced, from at most `min` to at least `max`. */
export function valueTicks(min: number, max: number, whole: boolean): number[] {
  // Values too close for their size would give ticks that cannot be told apart.
  const size = Math.abs(max) > 1e-290 ? Math.abs(max) : 10;
  const margin = max - min > size * 1e-9 ? 0 : size / 10;
  const [low, high] = [min === 0 ? 0 : min - margin, max + margin];
  const rough = Math.max((high - low) / 5, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= rough)! * power;
  const first = Math.floor(low / step);
  return Array.from(
    { length: Math.ceil(high / step) - first + 1 },
    (_, i) => Number(((first + i) * step).toPrecision(14)),
  );
}

const SUFFIXES: [number, string][] = [[1e12, "T"], [1e9, "B"], [1e6, "M"], [1e3, "k"]];

/** `250k` where that is exact and short, and otherwise `250,125`. */
export function tickText(value: number, step: number): string {
  const [unit, suffix] = SUFFIXES.find(([unit]) => Math.abs(value) >= unit) ?? [];
  if (!unit || step < Math.max(1000, unit / 100)) return amountText(value);
  return value / unit >= 1e4 ? value.toExponential() : `${value / unit}${suffix}`;
}

/** `1,234.5`. More digits than a float holds are left as they are. */
export function amountText(value: number | string): string {
  return `${value}`.replace(/(?<=^\s*[-+]?)\d{1,15}(?!\d)/, (digits) => grouped(Number(digits)));
}
