// Records versions in a namespace, wherever they come from: git, a snapshot or two files to compare.
import type { Note } from "../base/errors.ts";
import { didYouMean } from "../base/wording.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { WriteQueue } from "../sqlite/write-queue.ts";
import { idCandidates, noisyColumn } from "./advice.ts";
import { columnName, FILE_COLUMN, keyName } from "./names.ts";
import { hasCorrections, isOneFile, saveSettings, type Settings } from "./namespace.ts";
import { emptySummary, type ImportSummary, type RecordOptions } from "./options.ts";
import type { Decode } from "./record/decode.ts";
import { type Delta, FileSet, type FileUpdates } from "./record/file-set.ts";
import { Shapes } from "./record/shape.ts";
import { VersionReader } from "./record/version-reader.ts";
import { Columns } from "./store/columns.ts";
import { CommitLog } from "./store/commit-log.ts";
import { ItemStore } from "./store/item-store.ts";
import { RecordStore } from "./store/record-store.ts";
import { createLookupIndex, createNamespace } from "./store/schema.ts";
import { idColumns, updateViews, type ViewSource } from "./store/views.ts";

/** The caller holds the transaction. */
export class Recorder {
  readonly summary: ImportSummary = emptySummary();
  readonly connection: Connection;
  readonly files: FileSet;
  readonly reader: VersionReader;
  readonly namespace: { id: number; name: string };
  readonly #store: ItemStore | RecordStore;
  readonly #log: CommitLog;
  /** Asked again in each transaction, since other namespaces take ids from the same table. */
  #lastCommit: number | undefined;

  constructor(
    readonly writes: WriteQueue,
    name: string,
    readonly settings: Settings,
    decode: Decode,
    readonly options: RecordOptions,
  ) {
    const connection = this.connection = writes.connection;
    const hasIds = settings.identity.ids.length > 0;
    this.namespace = { id: createNamespace(connection, name, hasIds), name };
    const columns = new Columns(writes, this.namespace, hasIds);
    this.#store = hasIds ? new ItemStore(columns, options) : new RecordStore(columns);
    this.#log = new CommitLog(columns, isOneFile(settings));
    if (options.path !== undefined) {
      settings.bookmark.paths = [...new Set([...settings.bookmark.paths ?? [], options.path])];
    }
    this.files = new FileSet(hasIds, options.ignoreDuplicateIds ?? false);
    const shapes = new Shapes(settings.identity, columns.list.length === 0);
    this.reader = new VersionReader(decode, settings, shapes, this.files);
    if (this.#store instanceof ItemStore) this.#resume(this.#store);
  }

  /**
   * Store one commit. With no delta it is a failed scrape, which changes nothing.
   * @param delta what `files.apply(updates)` gave
   */
  write(commit: { hash: string; at: string }, updates: FileUpdates, delta?: Delta): void {
    this.#lastCommit ??= this.connection.value<number>("select max(id) from commits") ?? 0;
    const id = ++this.#lastCommit;
    this.writes.run(
      "insert into commits (id, namespace, hash, commit_at) values (?, ?, ?, ?)",
      [id, this.namespace.id, commit.hash, commit.at],
    );
    const facts = delta ? this.#store.apply(id, delta, this.files) : this.#log.unchanged();
    this.#log.write(id, commit.at, facts, updates);
    const { summary } = this;
    summary.commits++;
    summary.added += facts.added;
    summary.changed += facts.changed;
    summary.removed += facts.removed;
    if (delta) summary.duplicates += this.files.duplicates;
  }

  /** Bring the database up to the last commit written, so that the transaction can end. */
  flush(): void {
    this.#store.flush();
    this.#log.flush();
    this.#store.columns.declareNumbers(!this.settings.bookmark.hasNumberTypes);
    this.settings.bookmark.hasNumberTypes = true;
    this.#lastCommit = undefined;
    saveSettings(this.connection, this.namespace.id, this.settings);
    if (this.#store instanceof ItemStore) updateViews(this.connection, this.#viewSource());
  }

  /** The last flush of a run. */
  finish(): ImportSummary {
    this.flush();
    const store = this.#store;
    const ids = idColumns(this.#viewSource()).map(({ name }) => name);
    // Built once the rows are in, which is quicker than keeping it up during a first import.
    if (ids.length === this.settings.identity.ids.length) {
      createLookupIndex(this.connection, this.namespace.name, ids);
    }
    this.#noteUnknownColumns(this.options.note);
    if (store instanceof RecordStore) {
      return { ...this.summary, idCandidates: idCandidates(store.largest) };
    }
    return {
      ...this.summary,
      added: this.summary.added - store.itemsReturned,
      returned: store.itemsReturned,
      versions: store.versionsWritten,
      noisyColumn: noisyColumn(store, ids.length),
    };
  }

  #viewSource(): ViewSource {
    const { namespace, settings } = this;
    return {
      namespace,
      columns: this.#store.columns.list,
      ids: settings.identity.ids,
      hasCorrections: hasCorrections(this.connection, namespace.id),
    };
  }

  #resume({ columns, present }: ItemStore): void {
    const fileColumn = isOneFile(this.settings) ? undefined : columns.find(FILE_COLUMN);
    this.files.seed(
      present.entries().map(([itemId, { cells }]) => ({
        itemId,
        file: fileColumn ? cells[fileColumn.index] as string : "",
      })),
    );
  }

  /** A mistyped name would otherwise do nothing, and say nothing. */
  #noteUnknownColumns(note: Note | undefined): void {
    const { columns } = this.#store;
    if (this.summary.added === 0) return;
    const unknown = [
      ...this.options.always?.filter((key) => !columns.find(columnName(key)))
        .map((key) => ["--always", key]) ?? [],
      ...this.reader.shapes.neverIgnored.values().map((key) => ["--ignore", key]),
    ];
    for (const [flag, key] of unknown) {
      const hint = didYouMean(key, columns.list.map(({ name }) => keyName(name)));
      note?.(`${flag} ${key} matched no column.${hint}`);
    }
  }
}
