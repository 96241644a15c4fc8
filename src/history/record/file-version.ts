// Reads one version of one file. Most records are byte for byte as they were in the version
// before, so those are recognised and never parsed.
import type { DataRecord } from "../../base/value.ts";
import type { BufferReader, Spans } from "../../formats/read/reader.ts";
import { type KnownSpans, Matcher } from "./matcher.ts";
import type { Shape, Shapes } from "./shape.ts";

/** One record in one file. It is the same object for as long as its bytes stay the same. */
export interface Sighting {
  /** Empty if the history has no ids. */
  readonly itemId: string;
  /** Both are null for an item that an earlier run stored. */
  readonly record: DataRecord | null;
  readonly shape: Shape | null;
  readonly file: string;
  /** It lacks the id, so its content stands in for one. */
  readonly isUnidentified?: boolean;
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
const NO_BYTES = new Uint8Array();

export function storedVersion(sightings: Sighting[]): FileVersion {
  const nothingRead = { bounds: [], fillerBounds: [], bytes: NO_BYTES, layout: undefined };
  return { sightings, arrived: sightings, gone: [], shapes: new Set(), ...nothingRead };
}

/** Changes nothing outside its result, so a version that turns out bad can be dropped. */
export function readFileVersion(reader: BufferReader, context: ReadContext): FileVersion {
  const { spans } = reader;
  const old = context.previous?.sightings ?? [];
  const version = storedVersion([]);
  version.arrived = [];
  const { sightings, bounds } = version;
  const known = spans && context.previous?.layout === spans.layout
    ? context.previous
    : storedVersion([]);
  const matcher = new Matcher(known, spans?.bytes ?? NO_BYTES);
  let fillers: Fillers | undefined;
  let expected = 0;
  let lastShape: Shape | null = null;
  for (let start; (start = spans ? spans.nextStart() : 0) !== -1;) {
    if (spans?.atFiller) {
      (fillers ??= new Fillers({ bytes: known.bytes, bounds: known.fillerBounds }, spans)).pass(
        start,
      );
      continue;
    }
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
  if (fillers) version.fillerBounds = fillers.bounds;
  if (spans) [version.bytes, version.layout] = [spans.bytes, spans.layout];
  return version;
}

function sight(record: DataRecord, { shapes, file }: ReadContext): Sighting {
  const shape = shapes.of(record);
  // Ids are hashed as they are written, whatever they are stored as.
  const itemId = shape.id.hash(record.values);
  const isUnidentified = shape.id.isMissing?.(record.values) ?? false;
  shapes.makeNumbers(shape, record.values);
  return { itemId, record, shape, file, isUnidentified, position: -1 };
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
