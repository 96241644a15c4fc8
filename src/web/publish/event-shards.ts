// Writes events/, states/ and lives/. Where a file ends depends only on what came before it, so
// that more commits leave the earlier files as they are.
import type { SqlValue } from "../../base/value.ts";
import { sameValue } from "../../history/cells.ts";
import { type Cell, EVENTS, type Manifest, type Shard, toCell } from "./format.ts";
import type { Happening } from "./happenings.ts";

/** In characters: small enough to load at once, large enough for few files. */
const SHARD_SIZE = 256_000;
/** A state is written once the events since the last one are this many times its size. */
const STATE_SPACING = 1.5;

/** Writes a JSON array, given the texts of its elements, and returns its version. */
export type WriteRows = (name: string, rows: string[]) => string;

export interface Life {
  /** Its last values. */
  values: SqlValue[];
  /** Places in the log. */
  firstSeen: number;
  removedAt: number | undefined;
  versions: number;
  /** The length of the entry with which it last arrived. */
  size: number;
  /** Its entries in the events files that are complete. */
  settled: string[];
}

export function cellsOf(values: SqlValue[]): Cell[] {
  return values.slice(0, values.findLastIndex((value) => value !== null) + 1).map(toCell);
}

export class EventShards {
  /** By item. */
  readonly lives = new Map<number, Life>();
  readonly present = new Map<number, Life>();
  readonly #shards: Pick<Manifest, "events" | "states"> = { events: [], states: [] };
  #open = { commit: 0, size: 0, lives: [] as Life[], entries: [] as string[] };
  #stateSize = 0;
  #sinceState = 0;

  constructor(readonly write: WriteRows) {}

  /** False for a change that only hidden columns had. */
  add(commit: number, { item, kind, before, after }: Happening): boolean {
    const life = this.lives.get(item) ??
      { values: [], firstSeen: commit, removedAt: undefined, versions: 0, size: 0, settled: [] };
    const changed =
      after?.flatMap((value, i) =>
        sameValue(value, (before ?? life.values)[i] ?? null) ? [] : [i, toCell(value)]
      ) ?? [];
    if (kind === "changed" && changed.length === 0) return false;
    const cells = after && !before ? cellsOf(after) : changed;
    const entry = JSON.stringify([commit, item, EVENTS.indexOf(kind), ...cells]);
    if (kind === "added" || changed.length > 0) life.versions++;
    life.values = after ?? life.values;
    life.removedAt = after ? undefined : commit;
    if (!before) {
      this.#stateSize += life.size = entry.length;
      this.lives.set(item, life);
      this.present.set(item, life);
    } else if (!after) {
      this.#stateSize -= life.size;
      this.present.delete(item);
    }
    this.#open.entries.push(entry);
    this.#open.lives.push(life);
    this.#open.size += entry.length;
    return true;
  }

  endCommit(commit: number): void {
    const { size, lives, entries } = this.#open;
    if (size < SHARD_SIZE) return;
    this.#writeOpen();
    lives.forEach((life, i) => life.settled.push(entries[i]));
    this.#open = { commit: commit + 1, size: 0, lives: [], entries: [] };
    this.#sinceState += size;
    if (this.#sinceState < this.#stateSize * STATE_SPACING) return;
    this.#sinceState = 0;
    const rows = Array.from(
      this.present,
      ([item, { values }]) => JSON.stringify([commit, item, 0, ...cellsOf(values)]),
    );
    const { events, states } = this.#shards;
    states.push([events.length, this.write(`states/${events.length}`, rows)]);
  }

  end(): Pick<Manifest, "events" | "states" | "lives"> {
    this.#writeOpen();
    const settled = [...this.lives].filter(([, life]) => life.settled.length > 0)
      .map(([item, { settled }]) => (
        { item, settled, size: settled.reduce((sum, entry) => sum + entry.length, 0) }
      ));
    return { ...this.#shards, lives: this.#writeLives(settled, 0, 2 ** 40) };
  }

  #writeOpen(): void {
    const [{ events }, { commit, entries }] = [this.#shards, this.#open];
    events.push([commit, this.write(`events/${events.length}`, entries)]);
  }

  /** A range of items that outgrows its file is halved, which leaves the other ranges alone. */
  #writeLives(
    lives: { item: number; settled: string[]; size: number }[],
    start: number,
    width: number,
  ): Shard[] {
    if (lives.length === 0) return [];
    if (lives.length === 1 || lives.reduce((sum, { size }) => sum + size, 0) <= SHARD_SIZE) {
      return [[start, this.write(`lives/${start}`, lives.flatMap(({ settled }) => settled))]];
    }
    const [half, middle] = [width / 2, start + width / 2];
    return [
      ...this.#writeLives(lives.filter(({ item }) => item < middle), start, half),
      ...this.#writeLives(lives.filter(({ item }) => item >= middle), middle, half),
    ];
  }
}
