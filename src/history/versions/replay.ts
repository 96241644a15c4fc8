// Reads a plan's blobs from git, one commit at a time.
import { InputError } from "../../base/errors.ts";
import { BlobStream } from "../../git/blobs.ts";
import type { Repository } from "../../git/repository.ts";
import type { FileRead, Step } from "../commits/steps.ts";
import type { Version, VersionFile } from "../version.ts";

export interface ReplayOptions {
  /** The first step lists every file. */
  startsWhole?: boolean;
  /** Keep each step's blob in the bookmark. */
  marksBlob?: boolean;
  onProgress?(done: number, total: number): void;
}

/** Each step as a version. */
export async function* replay(
  repository: Repository,
  steps: readonly Step[],
  { startsWhole, marksBlob, onProgress }: ReplayOptions = {},
): AsyncGenerator<Version> {
  await using blobs = new BlobStream(repository, blobsOf(steps));
  for (let i = 0; i < steps.length; i++) {
    const { commit, reads } = steps[i];
    const files: VersionFile[] = [];
    for (const read of reads) {
      files.push({ path: read.path, content: await contentOf(read, blobs, reads.length > 1) });
    }
    const mark = marksBlob ? { blob: reads[0]?.blob ?? undefined } : undefined;
    yield { commit, files, isWhole: startsWhole && i === 0, mark };
    onProgress?.(i + 1, steps.length);
  }
}

function* blobsOf(steps: readonly Step[]): Generator<string> {
  for (const { reads } of steps) {
    for (const { metadata, blob } of reads) {
      if (blob === null) continue;
      if (metadata !== undefined) yield metadata;
      yield blob;
    }
  }
}

/** @param keep the bytes must outlast the reading of other blobs */
async function contentOf(
  { path, blob, metadata }: FileRead,
  blobs: BlobStream,
  keep: boolean,
): Promise<VersionFile["content"]> {
  if (blob === null) return null;
  const beside = metadata === undefined ? undefined : await nextBlob(blobs, true);
  const bytes = await nextBlob(blobs, keep);
  if (bytes instanceof InputError) return bytes;
  return beside instanceof InputError ? beside : { name: path, bytes, metadata: beside };
}

async function nextBlob(blobs: BlobStream, keep: boolean): Promise<Uint8Array | InputError> {
  try {
    const bytes = await blobs.next();
    return keep ? bytes.slice() : bytes;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
