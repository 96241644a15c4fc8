// Reads files' new versions against the records in play.
import { InputError } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";
import { isBlank } from "../../formats/read/buffer.ts";
import { uniqueNames } from "../../formats/read/names.ts";
import { MissingPathError } from "../../formats/read/path.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import { FILE_COLUMN, fold } from "../names.ts";
import { isOneFile, type Settings } from "../namespace.ts";
import type { Content, Decode } from "./decode.ts";
import type { FileSet } from "./file-set.ts";
import { type FileVersion, readFileVersion } from "./file-version.ts";
import { MissingIdError, type Shapes } from "./shape.ts";

export class VersionReader {
  readonly #withFileKey = new WeakMap<readonly string[], string[]>();

  constructor(
    readonly decode: Decode,
    readonly settings: Settings,
    readonly shapes: Shapes,
    readonly files: FileSet,
  ) {}

  /**
   * Undefined for a blank file, which is a failed scrape.
   * @param file its key in the file set: empty for a single file, whose name may change
   */
  async read(file: string, content: Content): Promise<FileVersion | undefined> {
    if (isBlank(content.bytes) && !content.metadata) return undefined;
    if (isOneFile(this.settings)) return await this.#whereTheyWere(content);
    // Among many files, an object is one record unless it lacks the ids.
    try {
      return (await this.#read(file, content, {})).version;
    } catch (error) {
      if (!(error instanceof MissingIdError)) throw error;
      return (await this.#read(file, content, { findPath: true })).version;
    }
  }

  /**
   * Records stay where they were first found, even if another list appears beside them. They may
   * move, but not into an empty list: `{"errors": []}` is a failed scrape, and removes nothing.
   */
  async #whereTheyWere(content: Content): Promise<FileVersion> {
    const known = this.settings.bookmark.paths ?? [];
    let failure: unknown;
    for (const path of known.filter((path) => path !== "")) {
      try {
        return (await this.#read("", content, { path })).version;
      } catch (error) {
        if (!(error instanceof MissingPathError)) throw error;
        failure ??= error;
      }
    }
    const { version, path = "" } = await this.#read("", content, { findPath: true })
      .catch((error) => Promise.reject(failure ?? error));
    if (version.sightings.length > 0) {
      if (!known.includes(path)) this.settings.bookmark.paths = [...known, path];
    } else if (path !== "" && known.length > 0 && !known.includes(path)) {
      throw failure ?? new InputError(`it has no records, only an empty list at "${path}"`);
    }
    return version;
  }

  async #read(
    file: string,
    content: Content,
    search: ReadOptions,
  ): Promise<{ version: FileVersion; path?: string }> {
    const reader = await this.decode(content, search);
    const { files, shapes, settings } = this;
    const extend = isOneFile(settings)
      ? undefined
      : (record: DataRecord) => this.#withFile(record, file);
    const version = readFileVersion(reader, {
      file,
      shapes,
      previous: files.files.get(file),
      positionOf: (itemId) => files.positionOf(itemId, file),
      extend,
    });
    // "Too Many Requests" is a header alone too, but not one that removes every item.
    if (version.sightings.length === 0 && reader.columns?.length) {
      const header = { keys: reader.columns, values: reader.columns.map(() => null) };
      shapes.checkHeader((extend?.(header) ?? header).keys);
    }
    return { version, path: reader.foundPath };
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
