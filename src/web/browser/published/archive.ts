// Reads a published history. Each question loads only the files that hold its answer.
import type { SqlValue } from "../../../base/value.ts";
import type { Change, ChangedItem, Diff, DiffItem } from "../../../history/travel/diff.ts";
import type { ItemEvent } from "../../../history/travel/item.ts";
import type { Point } from "../../../history/travel/points.ts";
import type { Row } from "../../../sqlite/statement.ts";
import {
  type CatalogRow,
  type Cell,
  type Entry,
  EVENTS,
  fromCell,
  type LogRow,
  type Manifest,
  type Pieces,
  type Shard,
} from "../../publish/format.ts";
import { isNumber } from "../../views/cells.ts";
import { isoText } from "../../views/chart/time.ts";
import type { Backdrop, ItemRecord } from "../../views/history/places.ts";
import type { Log } from "../../views/history/shown-history.ts";
import { fetchJson, fetchOk } from "../fetch-json.ts";

/** While a map plays, the files that it has passed are let go. */
const FILES_KEPT = 24;

/** The cells of each item that is present. */
type State = Map<number, Cell[]>;

export interface Happening extends ItemRecord, Pick<ItemEvent, "event" | "changes"> {
  commit: number;
}

/** The place of the last shard that starts at or before a number; -1 if there is none. */
export function placeOf(shards: Shard[], wanted: number): number {
  return shards.findLastIndex(([start]) => start <= wanted);
}

/** A point's `id` is its place in the log. */
export class Archive {
  readonly #files = new Map<string, Promise<unknown>>();

  constructor(readonly folder: URL, readonly manifest: Manifest) {}

  static async open(folder: URL): Promise<Archive> {
    return new Archive(
      folder,
      await fetchJson(new URL("manifest.json", folder), { cache: "no-cache" }),
    );
  }

  #load<T>(name: string, version: string): Promise<T> {
    const url = (ending: string): URL => new URL(`${name}.${ending}?v=${version}`, this.folder);
    const loading = this.#files.get(name) ??
      fetchJson<Partial<Pieces>>(url("json")).then(async (json) => {
        if (!json.pieces) return json;
        const pieces = Array.from(
          { length: json.pieces },
          async (_, i) => (await fetchOk(url(`${i + 1}.txt`))).blob(),
        );
        return JSON.parse(await new Blob(await Promise.all(pieces)).text());
      });
    loading.catch(() => this.#files.delete(name));
    this.#files.delete(name);
    this.#files.set(name, loading);
    if (this.#files.size > FILES_KEPT) this.#files.delete([...this.#files.keys()][0]);
    return loading as Promise<T>;
  }

  #shard<T>(folder: "log" | "states" | "lives" | "items", shard: Shard | undefined): Promise<T[]> {
    return shard ? this.#load(`${folder}/${shard[0]}`, shard[1]) : Promise.resolve([]);
  }

  #events(place: number): Promise<Entry[]> {
    return this.#load(`events/${place}`, this.manifest.events[place][1]);
  }

  async #points(shards: Shard[]): Promise<Point[]> {
    const parts = await Promise.all(shards.map((shard) => this.#shard<LogRow>("log", shard)));
    return parts.flatMap((rows, part) =>
      rows.map(([hash, seconds, present, added, changed, removed], i) => (
        {
          id: shards[part][0] + i,
          hash,
          at: `${isoText(seconds * 1000)}Z`,
          present,
          added,
          changed,
          removed,
        }
      ))
    ).filter(({ id }) => id < this.manifest.facts.commits);
  }

  async log(): Promise<Log> {
    const points = await this.#points(this.manifest.log);
    return { points, times: points.map(({ at }) => Date.parse(at)) };
  }

  backdrop(): Promise<Backdrop> {
    return this.#load("backdrop", this.manifest.backdrop!);
  }

  async catalog(): Promise<CatalogRow[]> {
    const shards = this.manifest.items.map((shard) => this.#shard<CatalogRow>("items", shard));
    return (await Promise.all(shards)).flat();
  }

  /** From the nearest state before the commit, through the events since. */
  async #state(commit: number): Promise<State> {
    const { events, states } = this.manifest;
    const state: State = new Map();
    const last = placeOf(events, commit);
    const start: Shard | undefined = states[placeOf(states, last)];
    const first = start?.[0] ?? 0;
    const parts = await Promise.all([
      this.#shard<Entry>("states", start),
      ...Array.from({ length: last - first + 1 }, (_, i) => this.#events(first + i)),
    ]);
    for (const entry of parts.flat()) {
      if (entry[0] > commit) break;
      const [, item, event] = entry;
      if (EVENTS[event] === "removed") state.delete(item);
      else state.set(item, applied(state.get(item) ?? [], entry));
    }
    return new Map([...state].sort(([a], [b]) => a - b));
  }

  #placesAt(commit: number): number[] {
    return this.manifest.layouts.findLast(([start]) => start <= commit)?.[1] ?? [];
  }

  /** The columns that the file had at a commit. */
  columns(commit: number): string[] {
    return this.#placesAt(commit).map((i) => this.manifest.facts.columns[i]);
  }

  #reader(commit: number): (cells: Cell[]) => Row {
    const [places, { columns }] = [this.#placesAt(commit), this.manifest.facts];
    return (cells) => Object.fromEntries(places.map((i) => [columns[i], fromCell(cells[i])]));
  }

  /** -1 is before the first commit. */
  async asOf(commit: number): Promise<ItemRecord[]> {
    const read = this.#reader(commit);
    return Array.from(
      await this.#state(commit),
      ([item, cells]) => ({ item, record: read(cells) }),
    );
  }

  async diff(from: number, to: number): Promise<Diff> {
    const [before, after] = await Promise.all([this.#state(from), this.#state(to)]);
    const lacking = (side: State, other: State, commit: number): DiffItem[] => {
      const read = this.#reader(commit);
      return [...side].filter(([item]) => !other.has(item))
        .map(([item, cells]) => ({ item, id: {}, record: read(cells) }));
    };
    const read = this.#reader(to);
    return {
      columns: { from: this.columns(from), to: this.columns(to) },
      added: lacking(after, before, to),
      removed: lacking(before, after, from),
      changed: [...after].flatMap(([item, cells]): ChangedItem | [] => {
        const changes = this.#changes(before.get(item) ?? cells, cells);
        return changes.length > 0 ? { item, id: {}, record: read(cells), changes } : [];
      }),
    };
  }

  /** The events of one events file, in order. `commit` is a place in the log. */
  async happenings(place: number): Promise<Happening[]> {
    const { events, facts } = this.manifest;
    const [state, entries] = await Promise.all([
      this.#state(events[place][0] - 1),
      this.#events(place),
    ]);
    return entries.filter(([commit]) => commit < facts.commits).map((entry) => {
      const [commit, item, event] = [entry[0], entry[1], EVENTS[entry[2]]];
      const before = event === "changed" || event === "removed" ? state.get(item)! : [];
      const after = event === "removed" ? [] : applied(before, entry);
      state.set(item, after);
      const record = this.#reader(event === "removed" ? commit - 1 : commit);
      const changes = this.#changes(before, after);
      return { commit, event, item, record: record(event === "removed" ? before : after), changes };
    });
  }

  /** Empty if there is no such item. */
  async life(item: number): Promise<ItemEvent[]> {
    const { lives, events, log, facts } = this.manifest;
    const [settled, recent] = await Promise.all([
      this.#shard<Entry>("lives", lives[placeOf(lives, item)]),
      this.#events(events.length - 1),
    ]);
    // A file may be newer than the manifest, if the site was updated in between.
    const entries = [...settled.filter(([commit]) => commit < events.at(-1)![0]), ...recent]
      .filter((entry) => entry[1] === item && entry[0] < facts.commits);
    const shards = new Set(entries.map(([commit]) => log[placeOf(log, commit)]));
    const points = new Map((await this.#points([...shards])).map((point) => [point.id, point]));
    let [cells, version]: [Cell[], number] = [[], 0];
    return entries.map((entry) => {
      const [event, before] = [EVENTS[entry[2]], cells];
      if (event !== "removed") cells = applied(cells, entry);
      const changes = this.#changes(before, cells);
      if (event === "added" || changes.length > 0) version++;
      return { commit: points.get(entry[0])!, event, version, changes };
    });
  }

  #changes(before: Cell[], after: Cell[]): Change[] {
    return before === after ? [] : this.manifest.facts.columns.flatMap((column, i) => {
      const [old, now] = [fromCell(before[i]), fromCell(after[i])];
      return isSame(old, now) ? [] : { column, old, new: now };
    });
  }
}

function applied(cells: Cell[], [, , event, ...given]: Entry): Cell[] {
  if (EVENTS[event] !== "changed") return given;
  const next = cells.slice();
  for (let i = 0; i < given.length; i += 2) next[given[i] as number] = given[i + 1];
  return next;
}

/** `1.0` equals `1`, and `"1"` does not. */
function isSame(a: SqlValue, b: SqlValue): boolean {
  if (isNumber(a) && isNumber(b)) return a.valueOf() <= b.valueOf() && a.valueOf() >= b.valueOf();
  return a instanceof Uint8Array && b instanceof Uint8Array ? `${a}` === `${b}` : a === b;
}
