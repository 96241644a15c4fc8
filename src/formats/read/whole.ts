import { InputError } from "../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../base/limits.ts";
import { Source } from "./source.ts";

/** All the bytes of a file, or of standard input for `-`, which has no name. */
export function readWhole(path: string): { name?: string; content: Uint8Array } {
  using source = Source.open(path);
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = source.chunks()) !== null;) {
    if ((source.size ?? source.bytesRead) > MAX_RECORD_BYTES) {
      throw new InputError(
        `${path} is over ${MAX_RECORD_BYTES / 1e6} MB, the limit for one version`,
      );
    }
    chunks.push(chunk.slice());
  }
  const content = new Uint8Array(source.bytesRead);
  chunks.reduce((offset, chunk) => (content.set(chunk, offset), offset + chunk.length), 0);
  return { name: path === "-" ? undefined : path, content };
}
