// The versions that a survey can choose from, wherever they are kept.

export interface RawVersion {
  /** The file's name, whose extension suggests the format. */
  name?: string;
  bytes: Uint8Array;
}

/** Oldest first. */
export interface VersionList {
  readonly length: number;
  /** They are the commits of one file, which may be a log of all its scrapes. */
  readonly isOneFile?: boolean;
  /** Undefined for a version that is not there: the file was deleted, or this copy lacks it. */
  load(indexes: readonly number[]): Promise<(RawVersion | undefined)[]>;
  /** In bytes, or 0 where that is not known. */
  sizes?(indexes: readonly number[]): Promise<number[]>;
  /** How a message names a version. */
  label(index: number): string;
}

/** The numbers below `length`: the last, the first, and then always into the widest gap. */
export function spreadOrder(length: number, most: number): number[] {
  const order = new Set(length > 0 ? [length - 1, 0] : []);
  for (let parts = 2; order.size < Math.min(length, most); parts *= 2) {
    for (let i = parts - 1; i > 0; i -= 2) order.add(Math.round((length - 1) * i / parts));
  }
  return [...order].slice(0, most);
}
