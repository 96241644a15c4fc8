// What `insert-files` can store about a file.
import { createHash } from "node:crypto";
import { basename, extname, parse } from "node:path";
import { InputError, StrataError } from "../base/errors.ts";
import { MAX_RECORD_BYTES } from "../base/limits.ts";
import { float, type SqlValue } from "../base/value.ts";
import { didYouMean } from "../base/wording.ts";
import { decodeBuffer } from "../formats/read/encoding.ts";
import { Input } from "../formats/read/input.ts";
import { Source } from "../formats/read/source.ts";

export interface FileSettings {
  /** Stored in place of the file's name, and as the path of standard input. */
  name?: string;
  /** For `content_text`. Default: UTF-8. */
  encoding?: string;
}

/** A file, or standard input, that is read and examined at most once. */
export class StoredFile {
  #content?: Uint8Array;
  #stats?: Deno.FileInfo;

  constructor(readonly path: string, readonly settings: FileSettings) {}

  get isStdin(): boolean {
    return this.path === "-";
  }

  get stats(): Deno.FileInfo {
    return this.#stats ??= Deno.statSync(this.path);
  }

  get size(): number {
    return this.isStdin ? this.content.length : this.stats.size;
  }

  get content(): Uint8Array {
    if (this.#content) return this.#content;
    const tooLarge = (): InputError =>
      new InputError(`it is larger than ${MAX_RECORD_BYTES / 1e6} MB (the limit)`);
    if (!this.isStdin) {
      if (this.size > MAX_RECORD_BYTES) throw tooLarge();
      return this.#content = Deno.readFileSync(this.path);
    }
    const input = new Input(Source.open("-").chunks);
    for (; !input.ended; input.refill()) {
      if (input.bytes.length > MAX_RECORD_BYTES) throw tooLarge();
    }
    return this.#content = input.bytes;
  }

  /** A file of any size can be hashed, unless it has to be kept. */
  digest(algorithm: string): string {
    const hash = createHash(algorithm);
    if (this.isStdin || this.size < 1e7) return hash.update(this.content).digest("hex");
    using source = Source.open(this.path);
    for (let chunk; (chunk = source.chunks());) hash.update(chunk);
    return hash.digest("hex");
  }
}

export type Fact = (file: StoredFile) => SqlValue;

const OF_ANY_INPUT: Record<string, Fact> = {
  name: ({ path, settings }) => settings.name || basename(path),
  path: ({ path, isStdin, settings }) => isStdin && settings.name || path,
  content: (file) => file.content,
  content_text: ({ content, settings: { encoding = "utf-8" } }) =>
    new Input(decodeBuffer(content, { encoding })).readText(),
  size: (file) => file.size,
  sha256: (file) => file.digest("sha256"),
  md5: (file) => file.digest("md5"),
};

const FACTS: Record<string, Fact> = {
  ...OF_ANY_INPUT,
  fullpath: ({ path }) => Deno.realPathSync(path),
  stem: ({ path }) => parse(path).name,
  suffix: ({ path }) => extname(path),
  mode: ({ stats }) => stats.mode,
  mtime: ({ stats }) => float(seconds(stats.mtime)),
  ctime: ({ stats }) => float(seconds(stats.ctime ?? stats.birthtime)),
  mtime_int: ({ stats }) => Math.trunc(seconds(stats.mtime)),
  ctime_int: ({ stats }) => Math.trunc(seconds(stats.ctime ?? stats.birthtime)),
  mtime_iso: ({ stats }) => isoTime(stats.mtime),
  ctime_iso: ({ stats }) => isoTime(stats.ctime ?? stats.birthtime),
};

export const FILE_FACTS: readonly string[] = Object.keys(FACTS);

export function factCalled(name: string, forStdin: boolean): Fact {
  const facts = forStdin ? OF_ANY_INPUT : FACTS;
  if (Object.hasOwn(facts, name)) return facts[name];
  const names = Object.keys(facts);
  throw new StrataError(
    `"${name}" is not a fact about ${forStdin ? "standard input" : "a file"}.` +
      `${didYouMean(name, names)} A column may hold: ${names.join(", ")}.`,
  );
}

function seconds(time: Date | null): number {
  return Number(time) / 1000;
}

/** In UTC, with six decimals unless they are all zero. */
function isoTime(time: Date | null): string {
  return new Date(Number(time)).toISOString().replace("Z", "000").replace(".000000", "");
}
