// Reads files' new versions against the records in play.
import { InputError } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";
import { isBlank } from "../../formats/read/buffer.ts";
import { uniqueNames } from "../../formats/read/names.ts";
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
    const { bookmark, identity } = this.settings;
    if (isOneFile(this.settings)) {
      // Records stay where they were last found, even if another list appears beside them.
      if (bookmark.path === undefined) return await this.#read(file, content, { findPath: true });
      return await this.#read(file, content, { path: bookmark.path }).catch((error) =>
        this.#search(file, content, error, InputError)
      );
    }
    // Among many files, an object is one record unless it lacks the ids.
    const version = this.#read(file, content, {});
    if (identity.ids.every((id) => fold(id) === FILE_COLUMN)) return await version;
    return await version.catch((error) => this.#search(file, content, error, MissingIdError));
  }

  async #search(
    file: string,
    content: Content,
    failure: unknown,
    curable: typeof InputError,
  ): Promise<FileVersion> {
    if (!(failure instanceof curable)) throw failure;
    return await this.#read(file, content, { findPath: true });
  }

  async #read(file: string, content: Content, search: ReadOptions): Promise<FileVersion> {
    const reader = await this.decode(content, search);
    const { files, shapes, settings } = this;
    const version = readFileVersion(reader, {
      file,
      shapes,
      previous: files.files.get(file),
      positionOf: (itemId) => files.positionOf(itemId, file),
      extend: isOneFile(settings) ? undefined : (record) => this.#withFile(record, file),
    });
    if (search.findPath && isOneFile(settings)) settings.bookmark.path = reader.foundPath;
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
