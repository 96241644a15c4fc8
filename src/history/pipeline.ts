// The way from versions to rows, for `history`, `snapshot` and the two files of `diff`.
import { InputError } from "../base/errors.ts";
import type { WriteQueue } from "../sqlite/write-queue.ts";
import { sharedIds, unknownColumns } from "./advice.ts";
import { isOneFile, type Settings } from "./namespace.ts";
import type { ImportSummary } from "./options.ts";
import type { Decode } from "./record/decode.ts";
import { DipJudge } from "./record/dips.ts";
import { type Reading, Records } from "./record/records.ts";
import { isStranger, renamesIn } from "./record/reshaping.ts";
import { Recorder } from "./recorder.ts";
import { asFlags } from "./settings/arguments.ts";
import type { Rename } from "./settings/decisions.ts";
import { withRenames } from "./settings/renamed.ts";
import { resettled, type Settled } from "./settings/settle.ts";
import { MisplacedError, type Version, VersionError } from "./version.ts";

/** What is read, and where the last run stopped. The stages move the bookmark on. */
export type Place = Pick<Settings, "kind" | "file" | "bookmark">;

/** The caller holds the transaction. */
export class Pipeline {
  readonly rows: Recorder;
  records: Records;
  #settings: Settled;

  constructor(
    writes: WriteQueue,
    readonly place: Place,
    settings: Settled,
    readonly decode: Decode,
  ) {
    this.#settings = settings;
    this.rows = new Recorder(writes, settings.namespace, settings.rows, this.#stored());
    this.records = this.#openRecords();
  }

  /** Returns the version that waits for a later one to tell whether it is a bad scrape. */
  async run(
    versions: AsyncIterable<Version> | Iterable<Version>,
    afterEach?: () => void,
  ): Promise<Reading | undefined> {
    const dips = this.#dipJudge();
    for await (const reading of dips.judge(versions)) {
      const changes = this.records.changesIn(reading);
      this.rows.write(reading, changes, this.records.files);
      afterEach?.();
    }
    // A name that has come back is the newest again.
    const returned = this.#settings.items.findRenames ? this.rows.returnedNames() : [];
    if (returned.length > 0) this.#rename(returned, "back");
    return dips.waiting;
  }

  /** The last flush of a run. */
  finish(): ImportSummary {
    const summary = this.rows.finish();
    const { decisions, origin, note } = this.#settings;
    if (origin.surveyed && summary.duplicates > 0) note(sharedIds(decisions, this.place.kind));
    if (summary.added > 0) unknownColumns(decisions, this.records.shapes.seen).forEach(note);
    return summary;
  }

  /** Writes no rows, so the commits before can still be saved if it fails. */
  async #read(version: Version): Promise<Reading> {
    const { items, versions: { skipErrors, skipBadScrapes } } = this.#settings;
    const reading = await this.records.read(version);
    const renames = items.findRenames && items.hasItems && this.records.source.isOneFile
      ? await renamesIn(reading, this.records, this.rows)
      : [];
    if (renames.length > 0) {
      this.#rename(renames, `since ${version.commit.at.slice(0, 10)}`);
      return await this.#read(version);
    }
    if (skipBadScrapes && !items.ids && isStranger(reading, this.rows)) {
      const reason = new InputError("it has none of the columns of the versions before it");
      reading.failures.push(new VersionError(version.commit, version.files[0].path, reason));
      reading.updates.clear();
    }
    const failure = reading.failures.find(({ cause }) => !(cause instanceof MisplacedError));
    if (failure && !skipErrors && !skipBadScrapes) throw failure;
    return reading;
  }

  #dipJudge(): DipJudge {
    const { items, versions: { skipBadScrapes, accept = [], versionBy } } = this.#settings;
    return new DipJudge({
      read: (version) => this.#read(version),
      files: () => this.records.files,
      // A date with few rows is still in the file, so it is data.
      isOn: Boolean(skipBadScrapes) && items.hasItems && versionBy === undefined,
      isAccepted: ({ commit, isAccepted }) =>
        isAccepted || accept.some((prefix) => commit.hash.startsWith(prefix)),
    });
  }

  #rename(renames: Rename[], when: string): void {
    const { decisions, note } = this.#settings;
    this.#settings = resettled(this.#settings, withRenames(decisions, renames));
    this.rows.restart(this.#settings.rows, this.#stored());
    const { seen } = this.records.shapes;
    this.records = this.#openRecords();
    for (const name of seen) this.records.shapes.seen.add(name);
    note(`columns are renamed ${when}, as their values show: ${asFlags({ renames })}`);
  }

  #stored(): Settings {
    const { decisions, origin } = this.#settings;
    return { ...this.place, identity: { ids: [], ...decisions }, origin };
  }

  #openRecords(): Records {
    const records = recordsFor(this.place, this.#settings, this.decode);
    records.files.seed(this.rows.presentItems());
    return records;
  }
}

/** The stage of records, with none in play. */
export function recordsFor({ kind, bookmark }: Place, settings: Settled, decode: Decode): Records {
  const { reading, items, versions } = settings;
  const isWary = versions.skipBadScrapes ?? false;
  const source = { decode, settings: reading, bookmark, isWary };
  return new Records({ ...source, isOneFile: isOneFile(kind, versions) }, items);
}
