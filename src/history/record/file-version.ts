// Reads one version of one file. Most records are byte for byte as they were in the version
// before, so those are recognised and never parsed.
import { InputError } from "../../base/errors.ts";
import { MAX_VERSION_RECORDS, MAX_VERSION_VALUES } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import type { BufferReader, Spans } from "../../formats/read/reader.ts";
import { isIdentical } from "../cells.ts";
import { type KnownSpans, Matcher } from "./matcher.ts";
import type { Shape, Shapes } from "./shape.ts";

/** One record in one file. It is the same object for as long as it stays the same. */
export interface Sighting {
  /** Empty if the history has no ids. */
  readonly itemId: string;
  /** Both are null for an item that an earlier run stored. */
  readonly record: DataRecord | null;
  readonly shape: Shape | null;
  readonly file: string;
  /** It lacks the id, so its content stands in for one. */
  readonly isUnidentified?: boolean;
  /** Its id's values as they are written, if the id depends on nothing else. */
  readonly idValues?: readonly Value[];
  /** Its place in the file's current version. */
  position: number;
  /** Set once it is in play, or from the start if it takes another's place. */
  claims?: Claims;
}

/** The records that have one id. */
export interface Claims {
  readonly itemId: string;
  sightings: Sighting[];
  /** A version that is being applied has changed them. */
  isTouched: boolean;
}

export interface FileVersion {
  sightings: Sighting[];
  /** Those that the version before did not have. */
  arrived: Sighting[];
  /** Those of the version before that this one does not have. */
  gone: Sighting[];
  /** Those that differ only in noise, each with its values now. */
  refreshed: [Sighting, Value[]][];
  /** In order of first use. */
  shapes: Set<Shape>;
  /** Each sighting's start and end in `bytes`; the end is -1 where it cannot be recognised. */
  bounds: number[];
  /** The same for the objects outside the records. */
  fillerBounds: number[];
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
/** Fillers have no ids by which to find the place again, so the search is wider. */
const FILLER_REACH = 16;
const MOST_MISSES = 8;
const NO_BYTES = new Uint8Array();

export function storedVersion(sightings: Sighting[]): FileVersion {
  const nothingRead = { bounds: [], fillerBounds: [], bytes: NO_BYTES, layout: undefined };
  return {
    sightings,
    arrived: sightings,
    gone: [],
    refreshed: [],
    shapes: new Set(),
    ...nothingRead,
  };
}

/** Changes nothing outside its result, so a version that turns out bad can be dropped. */
export function readFileVersion(reader: BufferReader, context: ReadContext): FileVersion {
  return new VersionScan(reader, context).read();
}

class VersionScan {
  readonly #version = storedVersion([]);
  readonly #old: Sighting[];
  /** The version before, if its bytes mean the same in this one. */
  readonly #known: FileVersion;
  readonly #matcher: Matcher;
  /** The place in the version before that the next record most likely had. */
  #expected = 0;
  /** How many records in a row were recognised in their old order; negative, how many were not. */
  #streak = 0;
  #lastShape: Shape | null = null;

  constructor(readonly reader: BufferReader, readonly context: ReadContext) {
    const [{ spans }, { previous }] = [reader, context];
    this.#version.arrived = [];
    this.#old = previous?.sightings ?? [];
    this.#known = spans && previous?.layout === spans.layout ? previous : storedVersion([]);
    this.#matcher = new Matcher(this.#known, spans?.bytes ?? NO_BYTES);
  }

  read(): FileVersion {
    const [{ spans }, version, known] = [this.reader, this.#version, this.#known];
    let fillers: Fillers | undefined;
    for (let start; (start = spans ? spans.nextStart() : 0) !== -1;) {
      if (spans?.atFiller) {
        fillers ??= new Fillers({ bytes: known.bytes, bounds: known.fillerBounds }, spans);
        fillers.pass(start);
      } else if (!this.#recognise(start) && !this.#parse(start)) break;
    }
    const stayed = version.sightings.length - version.arrived.length;
    if (stayed < this.#old.length) {
      version.gone = this.#old.filter((_, i) => !this.#matcher.isTaken(i));
    }
    if (fillers) version.fillerBounds = fillers.bounds;
    if (spans) [version.bytes, version.layout] = [spans.bytes, spans.layout];
    return version;
  }

  #recognise(start: number): boolean {
    const [matcher, expected] = [this.#matcher, this.#expected];
    // Where all records change, looking is wasted: parsing finds an unchanged one too.
    if (this.#streak < -MOST_MISSES && this.#streak % MOST_MISSES !== 0) return false;
    const first = matcher.take(expected, expected + (this.#streak < -1 ? 0 : LOOK_AHEAD), start);
    if (first === -1) return false;
    this.#streak = first === expected ? Math.max(this.#streak, 0) + 1 : 1;
    // The reader has passed one separator in both versions, so the others mean the same too.
    const last = this.#streak > 1 ? matcher.takeRun(first, start + matcher.lengthOf(first)) : first;
    const { bounds } = this.#known;
    const shift = start - bounds[2 * first];
    for (let i = first; i <= last; i++) {
      this.#add(this.#old[i], bounds[2 * i] + shift, bounds[2 * i + 1] + shift);
    }
    this.reader.spans!.skipTo(bounds[2 * last + 1] + shift);
    this.#expected = last + 1;
    return true;
  }

  /** Returns false at the end of the file. */
  #parse(start: number): boolean {
    const { reader, context } = this;
    const read = reader.next();
    if (read === null) return false;
    const record = context.extend?.(read) ?? read;
    const shape = context.shapes.of(record);
    const { values } = record;
    checkSize(this.#version.sightings.length + 1, values.length);
    const likely: Sighting | undefined = this.#old[this.#expected];
    // Ids are hashed as they are written, whatever they are stored as.
    const isInPlace = likely?.idValues !== undefined && shape.id.matches!(values, likely.idValues);
    const { itemId, isUnidentified, idValues } = isInPlace ? likely : identify(shape, values);
    context.shapes.makeNumbers(shape, values);
    const place = isInPlace ? this.#expected : context.positionOf(itemId);
    const before: Sighting | undefined = this.#old[place];
    if (before) this.#expected = place + 1;
    this.#streak = Math.min(this.#streak, 0) - 1;
    const end = reader.spans?.end ?? -1;
    if (before?.shape === shape && this.#stays(place, values)) {
      this.#add(before, start, end);
      return true;
    }
    const sighting = {
      // The older of two equal strings is the one that the maps know at a glance.
      itemId: before?.itemId ?? itemId,
      record,
      shape,
      file: context.file,
      isUnidentified,
      idValues,
      position: -1,
      claims: before?.claims,
    };
    this.#version.arrived.push(sighting);
    this.#add(sighting, start, end);
    return true;
  }

  /** Whether the record at `place` in the version before is this one, noise aside. */
  #stays(place: number, values: Value[]): boolean {
    const [matcher, before] = [this.#matcher, this.#old[place]];
    if (place >= this.#known.sightings.length || matcher.isTaken(place)) return false;
    const { telling, noise } = before.shape!;
    const old = before.record!.values;
    for (let i = 0; i < telling.length; i++) {
      const value = values[telling[i]];
      if (value === old[telling[i]]) continue;
      if (typeof value !== "object" || !isIdentical(value, old[telling[i]])) return false;
    }
    matcher.claim(place);
    if (noise.length > 0) this.#version.refreshed.push([before, values]);
    return true;
  }

  #add(sighting: Sighting, start: number, end: number): void {
    const version = this.#version;
    version.sightings.push(sighting);
    version.bounds.push(start, end);
    if (sighting.shape !== this.#lastShape) version.shapes.add((this.#lastShape = sighting.shape)!);
  }
}

function identify(
  { id }: Shape,
  values: readonly Value[],
): Pick<Sighting, "itemId" | "isUnidentified" | "idValues"> {
  const itemId = id.hash(values);
  const isUnidentified = id.isMissing?.(values) ?? false;
  return { itemId, isUnidentified, idValues: isUnidentified ? undefined : id.valuesOf?.(values) };
}

function checkSize(records: number, width: number): void {
  if (records <= MAX_VERSION_RECORDS && records * width <= MAX_VERSION_VALUES) return;
  throw new InputError(
    `it has over ${MAX_VERSION_RECORDS / 1e6} million records or ${MAX_VERSION_VALUES / 1e6} ` +
      "million values, the limit for one version",
  );
}

/** Steps over the objects that lie outside the records, checking only those that are new. */
class Fillers {
  readonly bounds: number[] = [];
  readonly #matcher: Matcher;
  #expected = 0;

  constructor(known: KnownSpans, readonly spans: Spans) {
    this.#matcher = new Matcher(known, spans.bytes);
  }

  pass(start: number): void {
    const expected = this.#expected;
    let match = this.#matcher.take(expected, expected + FILLER_REACH, start);
    if (match === -1) match = this.#matcher.take(expected - FILLER_REACH, expected - 1, start);
    const end = match === -1 ? -1 : start + this.#matcher.lengthOf(match);
    if (match === -1) this.spans.passFiller!();
    else this.spans.skipTo(end);
    this.bounds.push(start, match === -1 ? this.spans.end : end);
    this.#expected = (match === -1 ? expected : match) + 1;
  }
}
