// The stage of rows: stores what each version did, and counts it.
import { InputError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { WriteQueue } from "../sqlite/write-queue.ts";
import { idCandidates, noisyColumn } from "./advice.ts";
import { columnName, FILE_COLUMN, fold, keyName } from "./names.ts";
import { hasCorrections, isOneFile, saveSettings, type Settings } from "./namespace.ts";
import { emptySummary, type ImportSummary } from "./options.ts";
import { DipError } from "./record/dips.ts";
import type { Delta, FileSet } from "./record/file-set.ts";
import type { Reading } from "./record/records.ts";
import type { ColumnValues } from "./record/renames.ts";
import type { StoredColumns } from "./record/reshaping.ts";
import { idsVary, type Rename } from "./settings/decisions.ts";
import type { RowSettings } from "./settings/settle.ts";
import { Columns } from "./store/columns.ts";
import { CommitLog } from "./store/commit-log.ts";
import { ItemStore, newCounts } from "./store/item-store.ts";
import { RecordStore } from "./store/record-store.ts";
import { applyRenames } from "./store/rename.ts";
import { createLookupIndex, createNamespace } from "./store/schema.ts";
import { SkipLog } from "./store/skip-log.ts";
import { idColumns, updateViews, type ViewSource } from "./store/views.ts";
import { VersionError } from "./version.ts";

/** The caller holds the transaction. */
export class Recorder implements StoredColumns {
  readonly summary: ImportSummary;
  readonly connection: Connection;
  readonly namespace: { id: number; name: string };
  /** Until a version has been read, the options may be what is wrong. */
  hasRead = false;
  readonly #counts = newCounts();
  readonly #skipped: SkipLog;
  #settings!: Settings;
  #store!: ItemStore | RecordStore;
  #log!: CommitLog;
  /** Asked again in each transaction, since other namespaces take ids from the same table. */
  #lastCommit: number | undefined;

  /** @param stored what is saved in `_strata` */
  constructor(readonly writes: WriteQueue, name: string, rows: RowSettings, stored: Settings) {
    this.connection = writes.connection;
    this.summary = emptySummary(rows.hasItems);
    this.namespace = { id: createNamespace(this.connection, name, rows.hasItems), name };
    this.#skipped = new SkipLog(writes, name);
    this.#open(rows, stored);
  }

  /** Go on with more renames. */
  restart(rows: RowSettings, stored: Settings): void {
    this.flush();
    this.#open(rows, stored);
  }

  /** Store one commit. With no delta it is a failed scrape, which changes nothing. */
  write(reading: Reading, delta: Delta | undefined, files: FileSet): void {
    const { commit, mark, files: [first] } = reading.version;
    this.#lastCommit ??= this.connection.value<number>("select max(id) from commits") ?? 0;
    const id = ++this.#lastCommit;
    this.writes.run(
      "insert into commits (id, namespace, hash, commit_at) values (?, ?, ?, ?)",
      [id, this.namespace.id, commit.hash, commit.at],
    );
    const { summary } = this;
    try {
      const facts = delta ? this.#store.apply(id, delta, files) : this.#log.unchanged();
      this.#log.write(id, commit.at, facts, reading.updates);
      summary.added += facts.added;
      summary.changed += facts.changed;
      summary.removed += facts.removed;
    } catch (error) {
      // Half a commit is written, so this must not be taken for an error after which to save.
      if (!(error instanceof InputError)) throw error;
      throw new InputError(new VersionError(commit, first.path, error).message, { cause: error });
    }
    Object.assign(this.#settings.bookmark, mark);
    this.#noteFailures(id, reading);
    summary.commits++;
    if (!delta) return;
    this.hasRead = true;
    summary.unreadableAtEnd = 0;
    summary.duplicates += files.duplicates;
    summary.twins += files.twins;
  }

  /** Bring the database up to the last commit written, so that the transaction can end. */
  flush(): void {
    this.#store.flush();
    this.#log.flush();
    this.#store.columns.declareNumbers(!this.#settings.bookmark.hasNumberTypes);
    this.#settings.bookmark.hasNumberTypes = true;
    this.#lastCommit = undefined;
    saveSettings(this.connection, this.namespace.id, this.#settings);
    if (this.#store instanceof ItemStore) updateViews(this.connection, this.#viewSource());
  }

  /** The last flush of a run. */
  finish(): ImportSummary {
    this.flush();
    const store = this.#store;
    const ids = idColumns(this.#viewSource()).map(({ name }) => name);
    // Built once the rows are in, which is quicker than keeping it up during a first import.
    if (ids.length > 0 || store instanceof RecordStore) {
      createLookupIndex(this.connection, this.namespace.name, ids);
    }
    if (store instanceof RecordStore) {
      return { ...this.summary, idCandidates: idCandidates(store.largest) };
    }
    const added = this.summary.added - this.#counts.returned;
    return { ...this.summary, ...this.#counts, added, noisyColumn: noisyColumn(store) };
  }

  /** The items that are in play, each with its file. */
  *presentItems(): Generator<{ itemId: string; file: string }> {
    if (this.#store instanceof RecordStore) return;
    const { kind, identity } = this.#settings;
    const column = isOneFile(kind, identity) ? undefined : this.#store.columns.find(FILE_COLUMN);
    for (const [itemId, { cells }] of this.#store.present.entries()) {
      yield { itemId, file: column ? cells[column.index] as string : "" };
    }
  }

  /** Whether storing this would add, remove or change nothing. */
  isStored(delta: Delta): boolean {
    return this.#store instanceof RecordStore || this.#store.holds(delta);
  }

  /** The renames that give columns the older names that the newest version has for them. */
  returnedNames(): Rename[] {
    const waiting = this.#log.returnedNames();
    const renames: Rename[] = [];
    // A name must be given up before another column can take it.
    const isFree = ([, now]: Rename): boolean =>
      !this.has(now) || renames.some(([old]) => fold(old) === fold(now));
    for (let at; (at = waiting.findIndex(isFree)) !== -1;) renames.push(...waiting.splice(at, 1));
    return renames;
  }

  get layout(): readonly string[] {
    return this.#log.names;
  }

  has(key: string): boolean {
    return this.#store.columns.find(columnName(key)) !== undefined;
  }

  values(): ColumnValues {
    const { columns, present } = this.#store as ItemStore;
    const rows = Array.from(present.entries(), ([, { cells }]) => cells);
    return new Map(this.layout.map((name) => {
      const { index } = columns.find(name)!;
      return [keyName(name), rows.map((cells) => cells[index] ?? null)];
    }));
  }

  #open(rows: RowSettings, stored: Settings): void {
    applyRenames(this.connection, this.namespace, stored.identity.renames);
    const columns = new Columns(this.writes, this.namespace, rows.hasItems);
    this.#settings = stored;
    this.#store = rows.hasItems
      ? new ItemStore(columns, rows, this.#counts)
      : new RecordStore(columns);
    this.#log = new CommitLog(columns, isOneFile(stored.kind, stored.identity), rows.keepsNames);
  }

  #noteFailures(commit: number, { version, blank, failures }: Reading): void {
    this.summary.blank += blank.length;
    for (const { path, cause, message } of failures) {
      this.summary.unreadable.push(message);
      this.summary.unreadableAtEnd++;
      if (cause instanceof DipError) this.summary.dips++;
      this.#skipped.write(commit, version.commit, path, cause.message);
    }
    if (!this.#settings.identity.skipBadScrapes) return;
    for (const path of blank) this.#skipped.write(commit, version.commit, path, "it is empty");
  }

  #viewSource(): ViewSource {
    return {
      namespace: this.namespace,
      columns: this.#store.columns.list,
      ids: this.#settings.identity.ids,
      idsVary: idsVary(this.#settings.identity),
      hasCorrections: hasCorrections(this.connection, this.namespace.id),
    };
  }
}
