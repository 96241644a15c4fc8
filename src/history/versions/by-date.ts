// --version-by: a scraper that appends each scrape to one file, with its date in a column.
import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { sha1 } from "../../base/sha1.ts";
import type { Value } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import { fold, keyName } from "../names.ts";
import type { Bookmark } from "../namespace.ts";
import type { FileVersion, Sighting } from "../record/file-version.ts";
import type { Records } from "../record/records.ts";
import type { Shape } from "../record/shape.ts";
import { showRecord } from "../record/show.ts";
import { timeOfValue } from "./file-time.ts";
import type { Past } from "./per-file.ts";
import { MisplacedError, type Moment, type Version, type VersionFile } from "../version.ts";

/** Splits each commit's new rows into a version for each date. */
export class DateSplitter {
  readonly #dates = new WeakMap<Sighting, string>();
  readonly #places = new WeakMap<Shape, number>();
  /** The hashes given out, which may not have reached the database yet. */
  readonly #given = new Set<string>();
  #last: Moment | undefined;
  #digest: string | undefined;

  /** @param rows reads the whole file, with no ids */
  constructor(
    readonly column: string,
    readonly rows: Records,
    readonly past: Past,
    bookmark: Bookmark,
  ) {
    this.#last = past.last;
    this.#digest = bookmark.dated?.digest;
  }

  async *split(commits: AsyncIterable<Version>): AsyncGenerator<Version> {
    // A failed scrape takes the time of the date before it, so the first ones wait for a date.
    const failed: Version[] = [];
    for await (const commit of commits) {
      const versions = await this.#versionsIn(commit).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        failed.push({ ...commit, files: [{ path: commit.files[0].path, content: error }] });
        return [];
      });
      yield* versions;
      if (!this.#last) continue;
      for (const { commit: { hash }, files } of failed.splice(0)) {
        if (!this.past.has(hash)) yield { commit: { hash, at: this.#last.at }, files };
      }
    }
    yield* failed;
  }

  async #versionsIn(commit: Version): Promise<Version[]> {
    const reading = await this.rows.read(commit);
    if (reading.failures.length > 0) throw reading.failures[0].cause;
    const file = reading.updates.get("");
    if (!file) return [];
    const dates = this.#touchedDates(file);
    this.rows.changesIn(reading);
    const { path } = commit.files[0];
    const versions = dates.flatMap(([at, rows]) => this.#versionOf(at, rows, path) ?? []);
    const dated = versions.at(-1)?.mark?.dated;
    if (dated) dated.commit = commit.commit.hash;
    return versions;
  }

  /** All the rows of each date that gained one, oldest first. */
  #touchedDates({ arrived, gone, sightings }: FileVersion): [string, Sighting[]][] {
    const dates = new Map(arrived.map((row) => [this.#dateOf(row), [] as Sighting[]]));
    // Old rows may roll off the file, but the newest date can lose an item.
    const newest = this.#last?.at;
    if (gone.some((row) => this.#dateOf(row) === newest)) dates.set(newest!, []);
    for (const row of sightings) dates.get(this.#dateOf(row))?.push(row);
    return [...dates].filter(([, rows]) => rows.length > 0)
      .sort(([a], [b]) => Date.parse(a) - Date.parse(b));
  }

  #versionOf(at: string, rows: Sighting[], path: string): Version | undefined {
    const hashes = rows.map(({ record, shape }) => shape!.whole.sha1(record!.values));
    const digest = sha1(`${at} ${hashes.sort().join()}`);
    const isKnown = this.#given.has(digest) || this.past.has(digest);
    const age = this.#last ? Date.parse(this.#last.at) - Date.parse(at) : -1;
    if (isKnown && (age !== 0 || digest === this.#digest)) return undefined;
    // The newest date has gone back to rows that it had before.
    const hash = isKnown ? sha1(digest + this.#last!.hash) : digest;
    this.#given.add(hash);
    let content: VersionFile["content"];
    if (age > 0) {
      content = new MisplacedError(
        `rows for ${at.slice(0, 10)} came or changed after later ones. To follow such changes, ` +
          `rebuild with --id ${jsonText(this.column)} in place of --version-by`,
      );
    } else {
      content = rows.map(({ record }) => ({ keys: record!.keys, values: [...record!.values] }));
      this.#digest = digest;
    }
    const commit = this.#last = { hash, at: age > 0 ? this.#last!.at : at };
    return { commit, files: [{ path, content }], mark: { dated: { digest: this.#digest ?? "" } } };
  }

  #dateOf(row: Sighting): string {
    let date = this.#dates.get(row);
    if (date !== undefined) return date;
    const value = this.#valueIn(row);
    date = timeOfValue(value);
    if (date === undefined) {
      throw new InputError(
        `--version-by needs a date such as 2024-03-02 in "${this.column}", not ${
          jsonText(value)
        }\n  ${showRecord(row.record!)}`,
      );
    }
    this.#dates.set(row, date);
    return date;
  }

  #valueIn({ record, shape }: Sighting): Value {
    if (!this.#places.has(shape!)) {
      const field = shape!.fields.find(({ name }) => fold(keyName(name)) === fold(this.column));
      if (!field) {
        const hint = didYouMean(this.column, record!.keys);
        throw new InputError(`a record has no "${this.column}", which --version-by needs.${hint}`);
      }
      this.#places.set(shape!, field.at);
    }
    return record!.values[this.#places.get(shape!)!];
  }
}
