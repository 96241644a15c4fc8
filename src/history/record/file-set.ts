// The records in play: those of each file's newest readable version.
import { StrataError } from "../../base/errors.ts";
import { compareCodePoints } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { sameValue } from "../cells.ts";
import { FILE_COLUMN, fold } from "../names.ts";
import type { ItemSettings } from "../settings/settle.ts";
import { TurnoverMap } from "../turnover-map.ts";
import { type Claims, type FileVersion, type Sighting, storedVersion } from "./file-version.ts";
import { Noise } from "./noise.ts";
import { showRecord } from "./show.ts";

/** Two records of one version have the same id. */
export class DuplicateIdError extends StrataError {
  constructor(message: string, readonly file: string, readonly areTwins: boolean) {
    super(message);
  }
}

/** A file's new version, or null if the file is gone. */
export type FileUpdates = Map<string, FileVersion | null>;

/** What a commit may have changed, item by item. */
export interface Delta {
  /** The record that now stands for an item, in the order of the files. */
  seen: Sighting[];
  /** The ids of items that no record has any more. */
  left: string[];
}

export class FileSet {
  readonly files = new Map<string, FileVersion>();
  /** For each id, the records that have it. */
  readonly #claims = new TurnoverMap<Claims>();
  /** The ids that several records have, with the number of twins. Order decides which counts. */
  readonly #contested = new Map<Claims, number>();
  readonly #noise: Noise;

  constructor(readonly settings: ItemSettings) {
    this.#noise = new Noise(settings.noise);
  }

  /** The number of items in play. */
  get size(): number {
    return this.#claims.size;
  }

  /** Start from the items that an earlier run left present. */
  seed(items: Iterable<{ itemId: string; file: string }>): void {
    for (const { itemId, file } of items) {
      if (!this.files.has(file)) this.files.set(file, storedVersion([]));
      const { sightings } = this.files.get(file)!;
      const sighting = { itemId, file, record: null, shape: null, position: sightings.length };
      sightings.push(sighting);
      this.#claim(sighting);
    }
  }

  positionOf(itemId: string, file: string): number {
    const first = this.#claims.get(itemId)?.sightings[0];
    return first?.file === file ? first.position : -1;
  }

  /** The records that lose to an earlier, different one with their id. */
  get duplicates(): number {
    let total = 0;
    for (const { sightings } of this.#contested.keys()) total += sightings.length - 1;
    return total - this.twins;
  }

  /** The records that `mergeTwins` counts once. */
  get twins(): number {
    let total = 0;
    for (const twins of this.#contested.values()) total += twins;
    return total;
  }

  /** Every record, in the order of the files. */
  all(): Sighting[] {
    const paths = [...this.files.keys()].sort(compareCodePoints);
    return paths.flatMap((path) => this.files.get(path)!.sightings);
  }

  apply(updates: FileUpdates): Delta {
    const touched: Claims[] = [];
    const wasContested = this.#contested.size > 0;
    for (const [path, version] of updates) {
      const gone = version?.gone ?? this.files.get(path)?.sightings ?? [];
      if (this.settings.hasItems) this.#moveClaims(version?.arrived ?? [], gone, touched);
      if (version) this.#keep(path, version);
      else this.files.delete(path);
    }
    for (const claims of this.#contested.keys()) touch(claims, touched);
    const delta: Delta = { seen: [], left: [] };
    for (const claims of touched) {
      const winner = this.#settle(claims);
      if (winner) delta.seen.push(winner);
      else delta.left.push(claims.itemId);
    }
    // Row ids follow this order, so it must not depend on what happened to be recognised.
    if (wasContested || this.#contested.size > 0 || updates.size > 1) delta.seen.sort(inFileOrder);
    return delta;
  }

  #moveClaims(arrived: Sighting[], gone: Sighting[], touched: Claims[]): void {
    for (const sighting of arrived) touch(this.#claim(sighting), touched);
    for (const sighting of gone) {
      sighting.position = -1;
      touch(sighting.claims!, touched);
    }
  }

  #claim(sighting: Sighting): Claims {
    const { itemId } = sighting;
    const known = sighting.claims ?? this.#claims.get(itemId);
    const claims = known ?? { itemId, sightings: [sighting], isTouched: false };
    if (known) known.sightings.push(sighting);
    else this.#claims.set(itemId, claims);
    return sighting.claims = claims;
  }

  #keep(path: string, version: FileVersion): void {
    const { sightings } = version;
    for (let i = 0; i < sightings.length; i++) sightings[i].position = i;
    for (const [{ record, shape }, values] of version.refreshed) {
      for (const at of shape!.noise) record!.values[at] = values[at];
    }
    // The reader's bytes are on loan. The copy goes into the previous one's memory if it fits.
    const room = this.files.get(path)?.bytes.buffer;
    const { length } = version.bytes;
    const buffer = room && room.byteLength >= length ? room : new ArrayBuffer(length * 1.125);
    const bytes = new Uint8Array(buffer, 0, length);
    bytes.set(version.bytes);
    this.files.set(path, { ...version, bytes, arrived: [], gone: [], refreshed: [] });
  }

  /** Drop an id's claims that have ended, and return the one that counts. */
  #settle(entry: Claims): Sighting | undefined {
    const claims = entry.sightings = inPlay(entry.sightings);
    entry.isTouched = false;
    if (claims.length === 0) this.#claims.delete(entry.itemId);
    if (claims.length <= 1) this.#contested.delete(entry);
    else {
      claims.sort(inFileOrder);
      const { mergeTwins, idFromContent, ignoreDuplicateIds } = this.settings;
      const merges = mergeTwins || idFromContent || claims[0].isUnidentified;
      const twins = merges || !ignoreDuplicateIds ? this.#twinsAmong(claims) : 0;
      const areTwins = twins === claims.length - 1;
      if (!ignoreDuplicateIds && !(merges && areTwins)) throw duplicateError(claims, areTwins);
      this.#contested.set(entry, twins);
    }
    return claims[0];
  }

  /** How many records are the same as the first, noise aside. */
  #twinsAmong([first, ...others]: Sighting[]): number {
    const content = ({ record, shape }: Sighting): Value => {
      const counted = shape!.fields.filter(({ name, at }) =>
        record!.values[at] !== null && name !== FILE_COLUMN && !this.#noise.isAll(name)
      );
      return new Map(
        counted.map(({ name, at }) => [fold(name), this.#noise.without(name, record!.values[at])]),
      );
    };
    if (!first.record) return 0;
    const wanted = content(first);
    return others.filter((other) => other.record && sameValue(wanted, content(other))).length;
  }
}

/** Nearly always there is one, and `filter` would keep room for sixteen more beside it. */
function inPlay(sightings: Sighting[]): Sighting[] {
  const last = sightings[sightings.length - 1];
  const isOnly = sightings.length === 1 || sightings.length === 2 && sightings[0].position === -1;
  if (isOnly && last.position !== -1) return [last];
  return sightings.filter(({ position }) => position !== -1);
}

function touch(claims: Claims, touched: Claims[]): void {
  if (!claims.isTouched) touched.push(claims);
  claims.isTouched = true;
}

function inFileOrder(a: Sighting, b: Sighting): number {
  return a.file === b.file ? a.position - b.position : compareCodePoints(a.file, b.file);
}

function duplicateError(claims: Sighting[], areTwins: boolean): DuplicateIdError {
  const { shape, record } = claims.find((claim) => claim.record)!;
  const shown = claims.slice(0, 5).map((claim) =>
    "\n  " + (claim.record ? showRecord(claim.record) : `a record of ${claim.file}`)
  );
  return new DuplicateIdError(
    `${claims.length} records have the same id, ${shape!.id.text(record!.values)}:${
      shown.join("")
    }`,
    claims.at(-1)!.file,
    areTwins,
  );
}
