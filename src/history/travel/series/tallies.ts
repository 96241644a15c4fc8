// Sums, averages and extremes of values that come and go.
import { compareCodePoints } from "../../../base/json-text.ts";
import { float, integer, type SqlValue, WholeFloat } from "../../../base/value.ts";

export const STATISTICS = ["sum", "avg", "min", "max"] as const;

export type Statistic = typeof STATISTICS[number];

export interface Tally {
  /** @param sign 1 to add the value, -1 to take it away again */
  add(value: Exclude<SqlValue, null>, sign: 1 | -1): void;
  result(): SqlValue;
}

export function newTally(statistic: Statistic): Tally {
  if (statistic === "sum") return new Sum();
  return statistic === "avg" ? new Average() : new Extreme(statistic === "min" ? 1 : -1);
}

/** Exact, so that a value which has left leaves no rounding error behind. */
class Sum implements Tally {
  protected count = 0;
  #integers = 0n;
  #floats = 0;
  /** Floats that do not overlap, smallest first. They add up to the floats' sum. */
  #parts: number[] = [];
  readonly #infinities = { above: 0, below: 0 };

  add(value: Exclude<SqlValue, null>, sign: 1 | -1): void {
    this.count += sign;
    if (typeof value === "bigint" || Number.isSafeInteger(value)) {
      this.#integers += sign === 1 ? BigInt(value as number) : -BigInt(value as number);
      return;
    }
    this.#floats += sign;
    const number = Number(value);
    if (this.#floats === 0) this.#parts = [];
    if (!Number.isFinite(number)) this.#infinities[number > 0 ? "above" : "below"] += sign;
    else if (this.#floats > 0) this.#parts = grown(this.#parts, sign * number);
  }

  result(): SqlValue {
    const { above, below } = this.#infinities;
    if (above || below) return above && below ? null : above ? Infinity : -Infinity;
    const whole = integer(this.#integers);
    if (this.#floats === 0 && typeof whole !== "string") return whole;
    return float(grown(this.#parts, Number(whole)).reduce((sum, part) => sum + part));
  }
}

/** Add a float to parts, and keep what each addition rounds away as a part too. */
function grown(parts: readonly number[], number: number): number[] {
  const result: number[] = [];
  for (const part of parts) {
    const sum = number + part;
    const lost = Math.abs(number) < Math.abs(part) ? number - (sum - part) : part - (sum - number);
    if (lost !== 0) result.push(lost);
    number = sum;
  }
  result.push(number);
  return result;
}

class Average extends Sum {
  override result(): SqlValue {
    const sum = super.result();
    return this.count === 0 || sum === null ? null : float(Number(sum) / this.count);
  }
}

/** A heap. A value that has left stays in it until it comes to the top. */
class Extreme implements Tally {
  readonly #heap: SqlValue[] = [];
  readonly #counts = new Map<unknown, number>();

  constructor(readonly direction: 1 | -1) {}

  add(value: SqlValue, sign: 1 | -1): void {
    const key = exactKey(value);
    const count = this.#counts.get(key);
    this.#counts.set(key, (count ?? 0) + sign);
    if (count !== undefined) return;
    const heap = this.#heap;
    let at = heap.length;
    for (; at > 0 && this.#beats(value, heap[at - 1 >> 1]); at = at - 1 >> 1) {
      heap[at] = heap[at - 1 >> 1];
    }
    heap[at] = value;
  }

  result(): SqlValue {
    const heap = this.#heap;
    while (heap.length > 0 && this.#counts.get(exactKey(heap[0])) === 0) {
      this.#counts.delete(exactKey(heap[0]));
      const last = heap.pop()!;
      let at = 0;
      for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
        if (child + 1 < heap.length && this.#beats(heap[child + 1], heap[child])) child++;
        if (!this.#beats(heap[child], last)) break;
        heap[at] = heap[child];
      }
      if (heap.length > 0) heap[at] = last;
    }
    return heap[0] ?? null;
  }

  #beats(a: SqlValue, b: SqlValue): boolean {
    return this.direction * compareValues(a, b) < 0;
  }
}

function exactKey(value: SqlValue): unknown {
  return value instanceof WholeFloat ? `f${value}` : valueKey(value);
}

/** The same for values that SQL groups together, such as `1` and `1.0`. */
export function valueKey(value: SqlValue): string {
  if (typeof value === "string") return `t${value}`;
  return value instanceof Uint8Array ? `b${value.toHex()}` : `n${value?.valueOf()}`;
}

/** SQL's order: null, numbers, text, blobs. */
export function compareValues(a: SqlValue, b: SqlValue): number {
  const rank = (value: SqlValue): number =>
    value === null ? 0 : typeof value === "string" ? 2 : value instanceof Uint8Array ? 3 : 1;
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (rank(a) === 1) return a! < b! ? -1 : Number(a! > b!);
  return compareCodePoints(valueKey(a), valueKey(b));
}
