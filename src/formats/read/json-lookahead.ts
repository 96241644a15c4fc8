// What the JSON reader must know before it reaches the records. Each starts at an object.
import { Buffer } from "node:buffer";
import type { Value } from "../../base/value.ts";
import { Input } from "./input.ts";
import { CLOSE_OBJECT, JsonParser, OPEN_OBJECT } from "./json-parser.ts";
import { SAMPLED_ENTRIES } from "./keyed.ts";

/** Stops at each member's value, which the caller must pass. */
function* members(parser: JsonParser): Generator<string> {
  for (let more = parser.open(CLOSE_OBJECT, 0); more; more = parser.more(CLOSE_OBJECT)) {
    yield parser.member();
  }
}

/** The keys of each of the first entries; undefined for a plain value. */
export function sampleEntries(parser: JsonParser): (string[] | undefined)[] {
  const pass = (): undefined => void parser.value(1, false);
  return members(parser).take(SAMPLED_ENTRIES).map(() =>
    parser.peek() === OPEN_OBJECT ? members(parser).map((key) => (pass(), key)).toArray() : pass()
  ).toArray();
}

/** As opposed to a collection of features. */
export function isLoneFeature(parser: JsonParser): boolean {
  for (const key of members(parser)) {
    if (key === "features") return false;
    if (key === "geometry" || key === "attributes") return true;
    parser.value(1, false);
  }
  return false;
}

/** A `spatialReference` that stands after the features, as it does once keys are sorted. */
export function referenceAhead(input: Input): Value {
  while (!input.ended) input.refill();
  const { buffer, byteOffset, length } = input.bytes;
  const start = Buffer.from(buffer, byteOffset, length).lastIndexOf('"spatialReference"');
  if (start < input.position) return null;
  const parser = new JsonParser(new Input(input.bytes.subarray(start)));
  parser.member();
  return parser.value();
}
