// Reads runs of neighbouring versions from end to end of a history. The budget counts bytes, never
// time, so that a history always gives the same sample.
import { InputError, messageOf } from "../../base/errors.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { isBlank, openBuffer } from "../../formats/read/buffer.ts";
import { conflictLine } from "../../formats/read/failure.ts";
import { MissingPathError, TOP } from "../../formats/read/path.ts";
import type { Format } from "../../formats/read/reader.ts";
import type { Decisions } from "../settings/decisions.ts";
import { documentOf } from "./documents.ts";
import { movedTo } from "./location.ts";
import type { Verdict } from "./survey.ts";
import { ThriftyReader } from "./thrifty-reader.ts";
import { type RawVersion, spreadOrder, type VersionList } from "./version-list.ts";

export interface Sampled {
  index: number;
  label: string;
  records: DataRecord[];
}

export interface BadVersion {
  index: number;
  label: string;
  reason: string;
}

/** In bytes of JSON, of which this takes about half a second to read and weigh. */
const BUDGET = 12e6;
/** How much dearer than JSON a byte is. */
const COSTS: Record<string, number> = {
  csv: 2,
  tsv: 2,
  lines: 4,
  xml: 3,
  html: 4,
  xlsx: 20,
  yaml: 20,
};
/** What a byte costs that is only loaded and recognised. */
const SKIMMING = 0.15;
const COST_OF_A_RECORD = 25;
const [FEWEST_RUNS, MOST_RUNS, RUN] = [3, 40, 5];
const [MOST_SIZES, PEAKS] = [1025, 2];
/** Of a longer version, only the start is read. */
const MOST_RECORDS = 100_000;

export function costOf(bytes: number, format: Format | undefined): number {
  return bytes * (COSTS[format ?? ""] ?? 1);
}

export class Sampler {
  readonly bad: BadVersion[] = [];
  /** The other paths at which sampled versions had the records. */
  readonly alsoAt: string[] = [];
  /** Versions that this copy of the repository lacks, or in which the file is deleted. */
  absent = 0;
  #spent = 0;
  readonly #reader = new ThriftyReader();

  /** @param usual a document that has the records where the decisions say */
  constructor(
    readonly list: VersionList,
    readonly decisions: Decisions,
    readonly format: Format,
    readonly usual?: Value,
  ) {}

  /** Oldest first. `size` is that of a version, in bytes. */
  async runs(size: number): Promise<Sampled[]> {
    const { length } = this.list;
    const cost = costOf(size, this.format);
    const run = cost > BUDGET / 4 ? 2 : cost > BUDGET / 30 ? 3 : RUN;
    const blocks = Math.ceil(length / run);
    const order = spreadOrder(blocks, MOST_RUNS);
    const peaks = blocks > FEWEST_RUNS ? await this.#peaks() : [];
    order.splice(
      FEWEST_RUNS,
      0,
      ...peaks.map((at) => blocks - 1 - Math.floor((length - 1 - at) / run)),
    );
    const waiting = [...new Set(order)].map((block) => {
      const end = length - (blocks - 1 - block) * run;
      return Array.from({ length: run }, (_, i) => end - run + i).filter((index) => index >= 0);
    });
    const sample: Sampled[] = [];
    // Versions that are missing or bad cost little, so more runs are tried in their place.
    for (let done = 0; done < waiting.length && (done < FEWEST_RUNS || this.#spent < BUDGET);) {
      const affordable = Math.min(
        Math.floor((BUDGET - this.#spent) / (cost * run + 1) / 2),
        done + 4,
      );
      const indexes = waiting.slice(done, done += Math.max(affordable, 1)).flat();
      const loaded = await this.list.load(indexes);
      for (const [i, version] of loaded.entries()) {
        const read = await this.#sampled(indexes[i], version, MOST_RECORDS);
        if (read) sample.push(read);
        if (!version) this.absent++;
      }
    }
    return sample.sort((a, b) => a.index - b.index);
  }

  /** A key that serves on a quiet day may fail in a storm, so the largest versions are read too. */
  async #peaks(): Promise<number[]> {
    const indexes = spreadOrder(this.list.length, MOST_SIZES);
    const sizes = await this.list.sizes?.(indexes) ?? [];
    const bySize = sizes.map((size, i) => ({ size, index: indexes[i] })).sort((a, b) =>
      b.size - a.size
    );
    const usual = bySize[bySize.length >> 1]?.size;
    return bySize.filter(({ size }) => size > usual * 3 && costOf(size, this.format) < BUDGET / 20)
      .slice(0, PEAKS).map(({ index }) => index);
  }

  /** Where else the sampled versions had their records. */
  moves(): Verdict {
    const { alsoAt, decisions: { path = TOP, records = "list" } } = this;
    if (alsoAt.length === 0) return {};
    const choice = `also at ${alsoAt.map((at) => at === TOP ? "the top" : at).join(", ")}`;
    return {
      decisions: { path, records, alsoAt },
      findings: [{
        topic: "records",
        choice,
        evidence: "other versions have the same records there",
      }],
    };
  }

  /** The first records of a good version about halfway, if there is any between the two. */
  async between(before: number, after: number, most: number): Promise<Sampled | undefined> {
    const middle = (before + after) >> 1;
    for (const offset of [0, 1, -1, 2, -2, 4, -4, 16, -16]) {
      const index = middle + offset;
      if (index <= before || index >= after) continue;
      const read = await this.#sampled(index, (await this.list.load([index]))[0], most);
      if (read && read.records.length > 0) return read;
    }
  }

  /** All the records of a version that `between` gave. */
  async whole(version: Sampled): Promise<Sampled> {
    const [raw] = await this.list.load([version.index]);
    return await this.#sampled(version.index, raw, MOST_RECORDS) ?? version;
  }

  /** Throws an InputError for a bad version. */
  async recordsOf(version: RawVersion, most: number): Promise<DataRecord[]> {
    if (isBlank(version.bytes)) throw new InputError("it is empty");
    if (conflictLine(version.bytes)) throw new InputError("it has the markers of a merge conflict");
    const { path, alsoAt = [] } = this.decisions;
    let failure: unknown;
    for (const at of [path, ...alsoAt, ...this.alsoAt]) {
      try {
        return await this.#read(version, at, most);
      } catch (error) {
        if (!(error instanceof MissingPathError)) throw error;
        failure ??= error;
      }
    }
    if (this.usual === undefined) throw failure;
    const document = await documentOf(version, { ...this.decisions, format: this.format });
    const moved = movedTo(document, this.usual, this.decisions);
    // As in the import, a lone record may stand in place of a list.
    if (moved === undefined && path === undefined && !this.decisions.records) {
      return await this.#read(version, undefined, most, true);
    }
    if (moved === undefined) throw failure;
    const records = await this.#read(version, moved, most);
    // The top of a file is always there, so it is tried last.
    this.alsoAt.splice(moved === TOP ? this.alsoAt.length : 0, 0, moved);
    return records;
  }

  async #sampled(
    index: number,
    version: RawVersion | undefined,
    most: number,
  ): Promise<Sampled | undefined> {
    if (!version) return;
    const label = this.list.label(index);
    try {
      return { index, label, records: await this.recordsOf(version, most) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#spent += version.bytes.length;
      if (this.bad.some((bad) => bad.index === index)) return;
      this.bad.push({ index, label, reason: messageOf(error).split("\n")[0] });
    }
  }

  async #read(
    { bytes, name }: RawVersion,
    path: string | undefined,
    most: number,
    anyShape = false,
  ): Promise<DataRecord[]> {
    const { decisions, format } = this;
    // An object in place of the list may be the list in a new wrapping.
    const records = decisions.records ??
      (Array.isArray(this.usual) && !anyShape ? "list" : undefined);
    const reader = await openBuffer(bytes, { ...decisions, name, path, records });
    const { read, parsed } = this.#reader.read(reader, most);
    this.#spent += costOf(bytes.length * parsed, format) + bytes.length * SKIMMING +
      read.length * COST_OF_A_RECORD;
    return read;
  }
}
