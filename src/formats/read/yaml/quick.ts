// Parses the YAML that programs and tidy people write, some twenty times faster than the library.
// It gives up on anything else, errors included, and leaves the meaning of scalars to the library.
import { CST } from "yaml";
import type { Value } from "../../../base/value.ts";

const UNUSUAL = Symbol("unusual YAML");
const MAX_DEPTH = 100;
const LF = 10, SPACE = 32, HASH = 35, DASH = 45;

// deno-lint-ignore no-control-regex
const RARE = /[\0-\x09\x0b-\x1f\x7f\x85\ufeff\u2028\u2029]|\n(?:---|\.\.\.|%)/;
const START = /^(?: *(?:#.*)?\n)*?--- *\n/;
const FIRST = String.raw`(?:[^ \n?:,[\]{}#&*!|>'"%@\x60-]|-(?=[^ \n,[\]{}]))`;
const PLAIN_START = new RegExp(FIRST, "y");
const KEY = new RegExp(
  String.raw`(?:${FIRST}(?:[^\n:#]{0,200}[^\n:# ])?|"[^\n"\\]{0,200}"|'[^\n']{0,200}'):(?=[ \n])`,
  "y",
);
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^']*(?:''[^']*)*'/y;
const IN_FLOW = new RegExp(
  String.raw`${FIRST}(?:[^\n:#,[\]{}]*[^\n:#,[\]{} ])?|"[^\n"\\]*"|'[^\n']*'`,
  "y",
);
const BLOCK_HEADER = /[|>]-?(?=\n)/y;

/** What the caller does with the parts that are found. */
export interface Meanings {
  plain(source: string): Value;
  /** Told where each mapping begins. */
  mapping?(map: Map<string, Value>, offset: number): void;
}

/** One document that is a block list or mapping, with LF line ends. Undefined if it is unusual. */
export function parseQuickly(text: string, meanings: Meanings): Value | undefined {
  const start = START.exec(text)?.[0].length ?? 0;
  if (
    !text.endsWith("\n") || RARE.test(text.slice(start)) || /[\t\ufeff]/.test(text.slice(0, start))
  ) {
    return undefined;
  }
  if (/^(---|\.\.\.|%)/.test(text.slice(start, start + 3))) return undefined;
  try {
    return new QuickParser(text, meanings).document(start);
  } catch (thrown) {
    if (thrown !== UNUSUAL) throw thrown;
  }
}

class QuickParser {
  #at = 0;
  /** The column of what is next, or -1 at the end. */
  #indent = 0;

  constructor(readonly text: string, readonly meanings: Meanings) {}

  document(start: number): Value {
    this.#nextLine(start);
    const value = this.#indent < 0 ? undefined : this.#collection(0);
    if (value === undefined || this.#indent >= 0) throw UNUSUAL;
    return value;
  }

  /** From the start of a line, go to the first thing that is no comment. */
  #nextLine(start: number): void {
    const { text } = this;
    for (let i; start < text.length; start = text.indexOf("\n", i) + 1) {
      const code = text.charCodeAt(i = this.#afterSpaces(start));
      if (code === LF || code === HASH) continue;
      this.#at = i;
      this.#indent = i - start;
      return;
    }
    this.#indent = -1;
  }

  #afterSpaces(i: number): number {
    while (this.text.charCodeAt(i) === SPACE) i++;
    return i;
  }

  /** Go to the next thing after `i`, and tell whether it is on a later line. */
  #endsLine(i: number): boolean {
    const code = this.text.charCodeAt(this.#at = this.#afterSpaces(i));
    if (code !== LF && (code !== HASH || this.#at === i)) return false;
    this.#nextLine(this.text.indexOf("\n", this.#at) + 1);
    return true;
  }

  #isDash(): boolean {
    return this.text.charCodeAt(this.#at) === DASH && this.text.charCodeAt(this.#at + 1) <= SPACE;
  }

  /** Where the pattern ends if it stands here, else 0. */
  #match(pattern: RegExp): number {
    pattern.lastIndex = this.#at;
    return pattern.test(this.text) ? pattern.lastIndex : 0;
  }

  #collection(depth: number): Value | undefined {
    if (depth > MAX_DEPTH) throw UNUSUAL;
    if (this.#isDash()) return this.#list(depth + 1);
    return this.#match(KEY) ? this.#mapping(depth + 1) : undefined;
  }

  #list(depth: number): Value {
    const indent = this.#indent;
    const list: Value[] = [];
    while (this.#indent === indent && this.#isDash()) {
      const dash = this.#at;
      if (this.#endsLine(dash + 1)) list.push(this.#indent > indent ? this.#below(depth) : null);
      else {
        this.#indent += this.#at - dash;
        list.push(this.#collection(depth) ?? this.#scalar(indent));
      }
    }
    if (this.#indent > indent) throw UNUSUAL;
    return list;
  }

  #mapping(depth: number): Value {
    const indent = this.#indent;
    const map = new Map<string, Value>();
    this.meanings.mapping?.(map, this.#at);
    while (this.#indent === indent) {
      const end = this.#match(KEY);
      if (end === 0) throw UNUSUAL;
      const source = this.text.slice(this.#at, end - 1);
      const key = isQuoted(source) ? source.slice(1, -1) : source;
      if (key === "<<" || map.has(key)) throw UNUSUAL;
      if (!this.#endsLine(end)) map.set(key, this.#scalar(indent));
      else if (this.#indent > indent || this.#indent === indent && this.#isDash()) {
        map.set(key, this.#below(depth));
      } else map.set(key, null);
    }
    if (this.#indent > indent) throw UNUSUAL;
    return map;
  }

  /** A value that begins on a line of its own. */
  #below(depth: number): Value {
    const value = this.#collection(depth);
    if (value === undefined) throw UNUSUAL;
    return value;
  }

  /** @param indent of the list or mapping that holds it */
  #scalar(indent: number): Value {
    if (this.#match(PLAIN_START)) return this.#plain(indent);
    const first = this.text[this.#at];
    if (first === "|" || first === ">") return this.#block(indent);
    const value = first === "[" || first === "{" ? this.#flow(0) : this.#quoted(indent);
    if (!this.#endsLine(this.#at)) throw UNUSUAL;
    return value;
  }

  #plain(indent: number): Value {
    const { text } = this;
    const start = this.#at;
    let end = text.indexOf("\n", start);
    this.#nextLine(end + 1);
    const isFolded = this.#indent > indent;
    while (this.#indent > indent) {
      if (!this.#match(PLAIN_START)) throw UNUSUAL;
      this.#nextLine((end = text.indexOf("\n", this.#at)) + 1);
    }
    let source = text.slice(start, end);
    const comment = source.indexOf(isFolded ? "#" : " #");
    if (comment >= 0 && isFolded) throw UNUSUAL;
    if (comment >= 0) end = start + comment;
    while (text.charCodeAt(end - 1) === SPACE) end--;
    if (end - start < source.length) source = text.slice(start, end);
    if (source.includes(":") && /:( |\n|$)/.test(source)) throw UNUSUAL;
    return isFolded
      ? resolved({ type: "scalar", source, indent, offset: 0 })
      : this.meanings.plain(source);
  }

  #quoted(indent: number): string {
    const end = this.#match(QUOTED);
    if (end === 0) throw UNUSUAL;
    const source = this.text.slice(this.#at, this.#at = end);
    const inner = source.slice(1, -1);
    if (!/[\n\\']/.test(inner)) return inner;
    for (const [spaces] of source.matchAll(/\n *(?=[^ \n])/g)) {
      if (spaces.length - 1 <= indent) throw UNUSUAL;
    }
    const type = source[0] === '"' ? "double-quoted-scalar" : "single-quoted-scalar";
    return resolved({ type, source, indent, offset: 0 });
  }

  #block(indent: number): string {
    const { text } = this;
    const start = this.#match(BLOCK_HEADER) + 1;
    const inner = this.#afterSpaces(start) - start;
    if (start === 1 || inner <= indent) throw UNUSUAL;
    let end = start;
    for (let i; (i = this.#afterSpaces(end)) < text.length; end = text.indexOf("\n", i) + 1) {
      if (text.charCodeAt(i) !== LF && i - end < inner) break;
      if (text.charCodeAt(i) === LF && i > end) throw UNUSUAL;
    }
    const header = text.slice(this.#at, start - 1);
    this.#nextLine(end);
    return resolved({
      type: "block-scalar",
      props: [{ type: "block-scalar-header", source: header, indent, offset: 0 }],
      source: text.slice(start, end),
      indent,
      offset: 0,
    });
  }

  /** A value in brackets or braces, all on one line. */
  #flow(depth: number): Value {
    const { text } = this;
    const open = text[this.#at];
    if (open !== "[" && open !== "{") {
      const source = this.#flowScalar();
      return isQuoted(source) ? source.slice(1, -1) : this.meanings.plain(source);
    }
    if (depth > MAX_DEPTH) throw UNUSUAL;
    const [result, close] = open === "[" ? [[] as Value[], "]"] : [new Map<string, Value>(), "}"];
    if (result instanceof Map) this.meanings.mapping?.(result, this.#at);
    const isEmpty = text[this.#afterSpaces(this.#at + 1)] === close;
    do {
      this.#at = this.#afterSpaces(this.#at + 1);
      if (isEmpty) break;
      if (result instanceof Map) {
        const source = this.#flowScalar();
        const key = isQuoted(source) ? source.slice(1, -1) : source;
        const isKey = text.startsWith(": ", this.#at) && key.length < 200;
        if (!isKey || key === "<<" || result.has(key)) throw UNUSUAL;
        this.#at = this.#afterSpaces(this.#at + 1);
        result.set(key, this.#flow(depth + 1));
      } else result.push(this.#flow(depth + 1));
    } while (text[this.#at = this.#afterSpaces(this.#at)] === ",");
    if (text[this.#at++] !== close) throw UNUSUAL;
    return result;
  }

  #flowScalar(): string {
    const end = this.#match(IN_FLOW);
    if (end === 0) throw UNUSUAL;
    return this.text.slice(this.#at, this.#at = end);
  }
}

function isQuoted(source: string): boolean {
  return source[0] === '"' || source[0] === "'";
}

function resolved(token: CST.FlowScalar | CST.BlockScalar): string {
  return CST.resolveAsScalar(token, true, () => {
    throw UNUSUAL;
  }).value;
}
