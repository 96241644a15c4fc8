// The stages of records and changes: what a version holds, and what that does to the items.
import { InputError } from "../../base/errors.ts";
import type { ItemSettings } from "../settings/settle.ts";
import { type Version, VersionError } from "../version.ts";
import { type Delta, DuplicateIdError, FileSet, type FileUpdates } from "./file-set.ts";
import { Shapes } from "./shape.ts";
import { type Source, VersionReader } from "./version-reader.ts";

/** A version as it was read. It holds only until another is read or applied. */
export interface Reading {
  version: Version;
  updates: FileUpdates;
  /** The paths of the files that were empty. */
  blank: string[];
  failures: VersionError[];
}

export class Records {
  readonly files: FileSet;
  readonly shapes: Shapes;
  readonly #reader: VersionReader;

  constructor(readonly source: Source, readonly settings: ItemSettings) {
    this.files = new FileSet(settings);
    this.shapes = new Shapes(settings, source.bookmark);
    this.#reader = new VersionReader(source, this.shapes, this.files);
  }

  /** A reader of the same files that only names their columns: it has no ids and converts nothing. */
  plain(): Records {
    const source = { ...this.source, bookmark: { paths: this.source.bookmark.paths } };
    const { renames } = this.settings;
    return new Records(source, { renames, hasItems: false, isOneItem: false });
  }

  /** Changes nothing, so a version that turns out bad can be dropped. */
  async read(version: Version): Promise<Reading> {
    const reading: Reading = { version, updates: new Map(), blank: [], failures: [] };
    for (const { path, content } of version.files) {
      const file = this.source.isOneFile ? "" : path;
      try {
        if (content instanceof InputError) throw content;
        const update = content && await this.#reader.read(file, content);
        if (update === undefined) reading.blank.push(path);
        else reading.updates.set(file, update);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reading.failures.push(new VersionError(version.commit, path, error));
      }
    }
    if (version.isWhole) {
      const listed = new Set(version.files.map(({ path }) => path));
      for (const file of this.files.files.keys()) {
        if (!listed.has(file)) reading.updates.set(file, null);
      }
    }
    return reading;
  }

  /** Put a reading's records in play. Undefined for a failed scrape, which changes nothing. */
  changesIn({ version, updates }: Reading): Delta | undefined {
    if (updates.size === 0 && version.files.length > 0) return undefined;
    try {
      return this.files.apply(updates);
    } catch (error) {
      if (!(error instanceof DuplicateIdError)) throw error;
      throw new VersionError(version.commit, error.file || version.files[0].path, error);
    }
  }
}
