import { createZstdDecompress } from "node:zlib";
import { InputError, messageOf } from "../../../base/errors.ts";
import { isSkippableFrame, isZstd } from "./signatures.ts";

export async function* unzstd(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  try {
    for (const frame of [...framesOf(bytes)]) {
      yield* createZstdDecompress({ chunkSize: 1 << 18 }).end(frame);
    }
  } catch (error) {
    const reason = error instanceof RangeError ? "it is cut off" : messageOf(error);
    throw new InputError(`the zstd data is damaged: ${reason}`);
  }
}

/**
 * The runtime's decoder stops after one frame, and takes a cut-off one for whole, so the frames are
 * measured here, as RFC 8878 lays them out.
 */
function* framesOf(bytes: Uint8Array): Generator<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 0, end; start < bytes.length; start = end) {
    const rest = bytes.subarray(start);
    if (!isZstd(rest)) throw new Error("something else follows it");
    const holdsData = !isSkippableFrame(rest);
    end = holdsData ? frameEnd(view, start) : start + 8 + view.getUint32(start + 4, true);
    if (end > bytes.length) throw new RangeError();
    if (holdsData) yield bytes.subarray(start, end);
  }
}

function frameEnd(view: DataView, start: number): number {
  const flags = view.getUint8(start + 4);
  const isOneSegment = flags >> 5 & 1;
  const sizeBytes = [isOneSegment, 2, 4, 8][flags >> 6];
  let end = start + 5 + (1 - isOneSegment) + [0, 1, 2, 4][flags & 3] + sizeBytes;
  for (let isLast = 0; !isLast;) {
    const header = view.getUint16(end, true) | view.getUint8(end + 2) << 16;
    const isOneByteRepeated = (header >> 1 & 3) === 1;
    end += 3 + (isOneByteRepeated ? 1 : header >> 3);
    isLast = header & 1;
  }
  const checksumBytes = flags & 4;
  return end + checksumBytes;
}
