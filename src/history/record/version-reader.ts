// Reads files' new versions against the records in play.
import { InputError } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";
import { isBlank } from "../../formats/read/buffer.ts";
import { uniqueNames } from "../../formats/read/names.ts";
import { MissingPathError } from "../../formats/read/path.ts";
import type { BufferReader, ReadOptions } from "../../formats/read/reader.ts";
import { FILE_COLUMN, fold } from "../names.ts";
import type { Bookmark } from "../namespace.ts";
import type { ReadingSettings } from "../settings/settle.ts";
import type { Content } from "../version.ts";
import type { Decode } from "./decode.ts";
import type { FileSet } from "./file-set.ts";
import { type FileVersion, readFileVersion } from "./file-version.ts";
import { missingId, MissingIdError } from "./identify.ts";
import { checkContent, checkWholeRows } from "./scrape-checks.ts";
import type { Shapes } from "./shape.ts";

/** How one history's files become records. */
export interface Source {
  decode: Decode;
  settings: ReadingSettings;
  /** Learns where the records have been found. */
  bookmark: Bookmark;
  isOneFile: boolean;
  /** Refuse what looks like a bad scrape, and look for records that have moved. */
  isWary: boolean;
}

interface Found {
  version: FileVersion;
  path?: string;
}

export class VersionReader {
  readonly #withFileKey = new WeakMap<readonly string[], string[]>();

  constructor(readonly source: Source, readonly shapes: Shapes, readonly files: FileSet) {}

  /**
   * Undefined for a blank file, which is a failed scrape.
   * @param file its key in the file set: empty for a single file, whose name may change
   */
  async read(file: string, content: Content | DataRecord[]): Promise<FileVersion | undefined> {
    if (Array.isArray(content)) {
      const records = content.values();
      return this.#versionOf(file, { next: () => records.next().value ?? null, line: undefined });
    }
    if (isBlank(content.bytes) && !content.metadata) return undefined;
    const { settings, isOneFile, isWary } = this.source;
    if (isWary) checkContent(content, settings);
    if (settings.path !== undefined) return await this.#whereTold(file, content);
    if (isOneFile && settings.records === undefined) return await this.#whereTheyWere(content);
    // Among many files, an object is one record unless it lacks the ids.
    try {
      return (await this.#read(file, content, { findPath: settings.records === "list" })).version;
    } catch (error) {
      if (!(error instanceof MissingIdError)) throw error;
      return (await this.#read(file, content, { findPath: true })).version;
    }
  }

  async #whereTold(file: string, content: Content): Promise<FileVersion> {
    const { settings: { path, alsoAt = [] }, bookmark, isWary, isOneFile } = this.source;
    const mayMove = isWary && isOneFile;
    let failure: InputError | undefined;
    for (const place of new Set([path!, ...alsoAt, ...mayMove ? bookmark.paths ?? [] : []])) {
      try {
        const { version } = await this.#read(file, content, { path: place || "." });
        if (!bookmark.paths?.includes(place)) bookmark.paths = [...bookmark.paths ?? [], place];
        return version;
      } catch (error) {
        if (!(error instanceof MissingPathError || error instanceof MissingIdError)) throw error;
        failure ??= error;
      }
    }
    if (!mayMove) throw failure;
    const moved = await this.#read(file, content, { findPath: true }).catch(() => undefined);
    // Some other list is no substitute: only the same items show that it is the same list.
    const rows = moved?.version.sightings ?? [];
    const known = rows.filter(({ itemId }) => this.files.positionOf(itemId, file) !== -1);
    if (known.length * 2 <= rows.length) throw failure;
    bookmark.paths = [...bookmark.paths ?? [], moved!.path ?? "."];
    return moved!.version;
  }

  /**
   * Records stay where they were first found, even if another list appears beside them. They may
   * move, but not into an empty list: `{"errors": []}` is a failed scrape, and removes nothing.
   */
  async #whereTheyWere(content: Content): Promise<FileVersion> {
    const { bookmark } = this.source;
    const known = bookmark.paths ?? [];
    let failure: unknown;
    for (const path of known) {
      try {
        if (path !== "") return (await this.#read("", content, { path })).version;
      } catch (error) {
        if (!(error instanceof MissingPathError)) throw error;
        failure ??= error;
      }
    }
    const { version, path = "" } = await this.#read("", content, { findPath: true })
      .catch((error) => Promise.reject(failure ?? error));
    if (version.sightings.length > 0) {
      if (!known.includes(path)) bookmark.paths = [...known, path];
    } else if (path !== "" && known.length > 0 && !known.includes(path)) {
      throw failure ?? new InputError(`it has no records, only an empty list at "${path}"`);
    }
    return version;
  }

  async #read(file: string, content: Content, search: ReadOptions): Promise<Found> {
    const reader = await this.source.decode(content, search);
    const version = this.#versionOf(file, reader);
    if (this.source.isWary) {
      checkWholeRows(reader, version, this.files.files.get(file)?.sightings.length ?? 0);
    }
    return { version, path: reader.foundPath };
  }

  #versionOf(file: string, reader: BufferReader): FileVersion {
    const { files, shapes } = this;
    const extend = this.source.isOneFile
      ? undefined
      : (record: DataRecord) => this.#withFile(record, file);
    const version = readFileVersion(reader, {
      file,
      shapes,
      previous: files.files.get(file),
      positionOf: (itemId) => files.positionOf(itemId, file),
      extend,
    });
    const { sightings } = version;
    // "Too Many Requests" is a header alone too, but not one that removes every item.
    if (sightings.length === 0 && reader.columns?.length) {
      const header = { keys: reader.columns, values: reader.columns.map(() => null) };
      shapes.checkHeader((extend?.(header) ?? header).keys);
    }
    // A few records may lack the id. If all do, they are something else, such as an error.
    if (sightings.length > 0 && sightings.every(({ isUnidentified }) => isUnidentified)) {
      throw missingId(shapes.settings.ids![0], sightings[0].record!);
    }
    return version;
  }

  #withFile({ keys, values }: DataRecord, file: string): DataRecord {
    let extended = this.#withFileKey.get(keys);
    if (!extended) {
      extended = [FILE_COLUMN, ...keys];
      if (keys.some((key) => fold(key) === FILE_COLUMN)) extended = uniqueNames(extended);
      this.#withFileKey.set(keys, extended);
    }
    return { keys: extended, values: [file, ...values] };
  }
}
