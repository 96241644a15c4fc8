// Finds the parts of a YAML file by their indentation alone, so that each can be parsed by itself.
// Nothing here is trusted: what lies around the parts is parsed, and must agree.
import { CR, LF, SPACE, TAB } from "../input.ts";
import { leadsTo } from "../path.ts";

const DASH = 0x2d, HASH = 0x23;
const BARE_KEY = /^(?:"([^"\\]*)"|'([^']*)'|([^:#]+)):(?: +#.*| *)$/;
const decoder = new TextDecoder();

/** The items of a list, or the entries of a mapping, which all begin in one column. */
export interface Block {
  indent: number;
  /** Of each one's first character. */
  starts: number[];
  /** The start of the line after the last. */
  end: number;
}

/** Steps through the lines that hold more than a comment. */
class Lines {
  /** Of the first character that is no space. */
  at = 0;
  /** -1 at the end. */
  indent = 0;
  #next = 0;

  constructor(readonly bytes: Uint8Array) {
    this.step();
    if (this.indent === 0 && /^--- *$/.test(this.text)) this.step();
  }

  step(): void {
    const { bytes } = this;
    const { length } = bytes;
    for (let i = this.#next; i < length; i++) {
      const start = i;
      while (i < length && bytes[i] === SPACE) i++;
      const at = i;
      while (i < length && (bytes[i] > CR || bytes[i] !== LF && bytes[i] !== CR)) i++;
      if (at === i || bytes[at] === HASH) continue;
      this.at = at;
      this.indent = at - start;
      this.#next = i + 1;
      return;
    }
    [this.at, this.indent] = [length, -1];
  }

  get start(): number {
    return this.at - Math.max(this.indent, 0);
  }

  get text(): string {
    return decoder.decode(this.bytes.subarray(this.at, Math.min(this.#next - 1, this.at + 500)));
  }

  get isDash(): boolean {
    return this.bytes[this.at] === DASH && this.bytes[this.at + 1] <= SPACE;
  }

  /** Pass the block that begins here. Undefined if a tab leaves in doubt where it ends. */
  block(): Block | undefined {
    const { indent, isDash } = this;
    const starts: number[] = [];
    for (; this.indent >= indent; this.step()) {
      if (this.indent > indent) continue;
      if (this.bytes[this.at] === TAB || isDash && !this.isDash) break;
      // A list may stand in the column of its key.
      if (isDash || !this.isDash) starts.push(this.at);
    }
    return this.bytes[this.at] === TAB ? undefined : { indent, starts, end: this.start };
  }
}

/** The list, or with `keyed` the mapping, at a path or at the top. */
export function findBlock(
  bytes: Uint8Array,
  path: string | undefined,
  keyed: boolean,
): Block | undefined {
  const lines = new Lines(bytes);
  for (let prefix = ""; path !== undefined && prefix !== `${path}.`;) {
    const { indent } = lines;
    for (const above = prefix; prefix === above; lines.step()) {
      if (lines.indent < Math.max(indent, 0)) return undefined;
      const match = lines.indent === indent && !lines.isDash && BARE_KEY.exec(lines.text);
      const key = match ? above + (match[1] ?? match[2] ?? match[3]) : "";
      if (match && (key === path || leadsTo(key, path))) prefix = `${key}.`;
    }
    if (lines.indent < indent || lines.indent === indent && !lines.isDash) return undefined;
  }
  if (lines.indent < 0 || lines.isDash === keyed) return undefined;
  const block = lines.block();
  // At the top, nothing may follow. Keys such as `<<`, `? a` and `---` tie entries together.
  const isKey = (start: number): boolean =>
    /[\w"'/@$\x80-\xff]/.test(String.fromCharCode(bytes[start]));
  if (path === undefined && lines.indent >= 0 || keyed && !block?.starts.every(isKey)) {
    return undefined;
  }
  return block;
}

export function startsWithList(bytes: Uint8Array): boolean {
  return new Lines(bytes).isDash;
}

/** The file with only the first item of each list: enough to see where lists of records are. */
export function withShortLists(bytes: Uint8Array): string {
  const parts: Uint8Array[] = [];
  let start = 0;
  for (const lines = new Lines(bytes); lines.indent >= 0;) {
    const { at } = lines;
    const block = lines.isDash ? lines.block() : undefined;
    if (lines.at === at) lines.step();
    if (block === undefined || block.starts.length < 2) continue;
    parts.push(bytes.subarray(start, block.starts[1] - block.indent));
    start = block.end;
  }
  return [...parts, bytes.subarray(start)].map((part) => decoder.decode(part)).join("");
}

/** Where each document begins. With directives or end marks, the file counts as one. */
export function documentStarts(bytes: Uint8Array): number[] {
  const starts = [0];
  for (const lines = new Lines(bytes); lines.indent >= 0; lines.step()) {
    if (lines.indent > 0 || bytes[lines.at] > 0x2e || lines.isDash) continue;
    if (/^(%|\.\.\.)/.test(lines.text)) return [0];
    if (/^---(\s|$)/.test(lines.text)) starts.push(lines.at);
  }
  return starts;
}
