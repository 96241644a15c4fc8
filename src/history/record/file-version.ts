// Reads one version of one file. Most records are byte for byte as they were in the version
// before, so those are recognised and never parsed.
import type { DataRecord } from "../../base/value.ts";
import type { BufferReader } from "../../formats/read/reader.ts";
import type { Shape, Shapes } from "./shape.ts";

/** One record in one file. It is the same object for as long as its bytes stay the same. */
export interface Sighting {
  /** Empty if the history has no ids. */
  readonly itemId: string;
  /** Both are null for an item that an earlier run stored. */
  readonly record: DataRecord | null;
  readonly shape: Shape | null;
  readonly file: string;
  /** Its place in the file's current version. */
  position: number;
}

export interface FileVersion {
  sightings: Sighting[];
  /** Those that the version before did not have. */
  arrived: Sighting[];
  /** Those of the version before that this one does not have. */
  gone: Sighting[];
  /** In order of first use. */
  shapes: Set<Shape>;
  /** Each sighting's start and end in `bytes`; the end is -1 where it cannot be recognised. */
  bounds: number[];
  bytes: Uint8Array;
  layout: string | undefined;
}

export interface ReadContext {
  file: string;
  shapes: Shapes;
  previous: FileVersion | undefined;
  /** Where an item stood in the previous version, or -1. */
  positionOf(itemId: string): number;
  /** Add to a record what is not in its bytes. */
  extend?(record: DataRecord): DataRecord;
}

/** How many removed records in a row can be stepped over without parsing the next one. */
const LOOK_AHEAD = 3;
const NO_BYTES = new Uint8Array();

export function storedVersion(sightings: Sighting[]): FileVersion {
  const nothingRead = { bounds: [], bytes: NO_BYTES, layout: undefined };
  return { sightings, arrived: sightings, gone: [], shapes: new Set(), ...nothingRead };
}

/** Changes nothing outside its result, so a version that turns out bad can be dropped. */
export function readFileVersion(reader: BufferReader, context: ReadContext): FileVersion {
  const { spans } = reader;
  const old = context.previous?.sightings ?? [];
  const version = storedVersion([]);
  version.arrived = [];
  const { sightings, bounds } = version;
  const matcher = new Matcher(context.previous, spans?.bytes ?? NO_BYTES, spans?.layout);
  let expected = 0;
  let lastShape: Shape | null = null;
  for (let start; (start = spans ? spans.nextStart() : 0) !== -1;) {
    let match = matcher.take(expected, expected + LOOK_AHEAD, start);
    let sighting = old[match];
    if (match !== -1) {
      const end = start + matcher.lengthOf(match);
      spans!.skipTo(end);
      bounds.push(start, end);
    } else {
      const record = reader.next();
      if (record === null) break;
      sighting = sight(context.extend?.(record) ?? record, context);
      bounds.push(start, spans?.end ?? -1);
      match = context.positionOf(sighting.itemId);
      if (matcher.take(match, match, start) !== -1) sighting = old[match];
      else version.arrived.push(sighting);
    }
    if (match !== -1) expected = match + 1;
    sightings.push(sighting);
    if (sighting.shape !== lastShape) version.shapes.add((lastShape = sighting.shape)!);
  }
  version.gone = old.filter((_, i) => !matcher.isTaken(i));
  if (spans) [version.bytes, version.layout] = [spans.bytes, spans.layout];
  return version;
}

function sight(record: DataRecord, { shapes, file }: ReadContext): Sighting {
  const shape = shapes.of(record);
  return { itemId: shape.id?.sha1(record.values) ?? "", record, shape, file, position: -1 };
}

/** Finds the previous version's records in the new bytes, each at most once. */
class Matcher {
  readonly #bounds: readonly number[];
  readonly #taken: Uint8Array;
  readonly #old: DataView;
  readonly #new: DataView;

  constructor(previous: FileVersion | undefined, bytes: Uint8Array, layout: string | undefined) {
    this.#bounds = layout !== undefined && previous?.layout === layout ? previous.bounds : [];
    this.#taken = new Uint8Array(this.#bounds.length / 2);
    this.#old = viewOf(previous?.bytes ?? NO_BYTES);
    this.#new = viewOf(bytes);
  }

  /** The first old record from `first` to `last` whose bytes stand at `start`, or -1. */
  take(first: number, last: number, start: number): number {
    for (let i = Math.max(first, 0); i <= last && i < this.#taken.length; i++) {
      const length = this.lengthOf(i);
      if (this.#taken[i] || length <= 0 || start + length > this.#new.byteLength) continue;
      if (!sameBytes(this.#old, this.#bounds[2 * i], this.#new, start, length)) continue;
      this.#taken[i] = 1;
      return i;
    }
    return -1;
  }

  lengthOf(index: number): number {
    return this.#bounds[2 * index + 1] - this.#bounds[2 * index];
  }

  isTaken(index: number): boolean {
    return index < this.#taken.length && this.#taken[index] === 1;
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function sameBytes(
  a: DataView,
  aStart: number,
  b: DataView,
  bStart: number,
  length: number,
): boolean {
  let i = 0;
  // Eight bytes at a time, as floats. Zeros (+0 equals -0) and NaNs are left to the byte loop.
  for (; i + 8 <= length; i += 8) {
    const word = a.getFloat64(aStart + i, true);
    if (word !== b.getFloat64(bStart + i, true) || word === 0) break;
  }
  for (; i < length; i++) if (a.getUint8(aStart + i) !== b.getUint8(bStart + i)) return false;
  return true;
}
