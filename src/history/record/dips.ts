// A version that loses most of its records is a bad scrape if they come straight back. That is only
// known later, so it is held, and nothing is stored that a later version could prove wrong.
import { InputError } from "../../base/errors.ts";
import { count, grouped } from "../../base/wording.ts";
import { kept, type Version, VersionError } from "../version.ts";
import type { FileSet } from "./file-set.ts";
import type { Reading } from "./records.ts";

/** A loss that lasts for more versions than this is real. */
const LONGEST_DIP = 3;
/** Unreadable versions within a dip tell nothing, but cannot be held for ever. */
const MOST_HELD = 12;
const FEWEST_LOST = 3;
/** A version with more new items than this share is another state, and no part of the last. */
const MOST_STRANGERS = 0.2;

export class DipError extends InputError {}

export interface DipContext {
  read(version: Version): Promise<Reading>;
  /** The records in play. */
  files(): FileSet;
  isOn: boolean;
  isAccepted(version: Version): boolean;
}

export class DipJudge {
  /** Each as it is stored if the records come back. The first is a dip. */
  #held: Reading[] = [];
  #lost: string[] = [];

  constructor(readonly context: DipContext) {}

  /** What is still held when the versions run out. */
  get waiting(): Reading | undefined {
    return this.#held[0];
  }

  /** Each reading must be applied before the next is asked for. */
  async *judge(versions: AsyncIterable<Version> | Iterable<Version>): AsyncGenerator<Reading> {
    for await (const next of versions) {
      for (const queue = [next]; queue.length > 0;) {
        const reading = await this.context.read(queue.shift()!);
        const lost = this.context.isOn ? this.#lostIn(reading) : undefined;
        const isSound = reading.updates.size > 0 && !lost;
        if (this.#held.length === 0 && !lost) yield reading;
        else if (!isSound && this.#mayHold(lost)) this.#hold(reading, lost);
        else if (isSound && this.#bringsBack(reading)) yield* [...this.#held.splice(0), reading];
        else {
          const [first, ...rest] = this.#held.splice(0).map(({ version }) => version);
          queue.unshift(...rest, reading.version);
          yield await this.context.read(first);
        }
      }
    }
  }

  /** The ids that the version lacks, if it is a small part of the one before. */
  #lostIn({ version, updates }: Reading): string[] | undefined {
    const files = this.context.files();
    const [before, now] = [files.files.get("")?.sightings, updates.get("")?.sightings];
    if (!before || !now || now.length * 2 >= before.length) return undefined;
    const remaining = new Set(now.map(({ itemId }) => itemId));
    const all = new Set(before.map(({ itemId }) => itemId));
    const lost = all.difference(remaining);
    if (lost.size < FEWEST_LOST || lost.size * 2 <= all.size) return undefined;
    if (remaining.difference(all).size > remaining.size * MOST_STRANGERS) return undefined;
    return this.context.isAccepted(version) ? undefined : [...lost];
  }

  #mayHold(lost: string[] | undefined): boolean {
    const dips = this.#held.filter(({ failures }) => failures[0]?.cause instanceof DipError);
    return this.#held.length < MOST_HELD && (!lost || dips.length < LONGEST_DIP);
  }

  #hold(reading: Reading, lost: string[] | undefined): void {
    const version = kept(reading.version);
    if (!lost) return void this.#held.push({ ...reading, version });
    if (this.#held.length === 0) this.#lost = lost;
    const all = count(this.context.files().size, "record");
    const reason = new DipError(`it lacks ${grouped(lost.length)} of the ${all} before it`);
    const failure = new VersionError(version.commit, version.files[0].path, reason);
    this.#held.push({ version, updates: new Map(), blank: [], failures: [failure] });
  }

  #bringsBack({ updates }: Reading): boolean {
    const present = new Set(updates.get("")!.sightings.map(({ itemId }) => itemId));
    return this.#lost.filter((itemId) => present.has(itemId)).length * 2 > this.#lost.length;
  }
}
