// What stands above the rows of a CSV file, and the notes on what was guessed from it.
import { count, excerpt, shellWord } from "../../base/wording.ts";
import { findLayout, type Layout } from "./csv-layout.ts";
import { CR, type Input, LF } from "./input.ts";
import type { ReadOptions } from "./reader.ts";

const SAMPLE_BYTES = 1 << 16;

/** The header of the last version of a file, so that the next with that header needs no guessing. */
const plainHeaders = new WeakMap<object, { line: Uint8Array; layout: Layout }>();

/** Pass everything above the header (and a header whose names the layout has), and report guesses. */
export function readPreamble(input: Input, expected: string, options: ReadOptions): Layout {
  const { note, skipRows = 0, series } = options;
  const known = series && plainHeaders.get(series);
  if (known && startsWith(input.peek(known.line.length), known.line)) return known.layout;
  const start = input.position;
  let declared = skipRows === 0 ? readSepLine(input) : undefined;
  for (let i = 0; i < skipRows && input.readLine() !== null; i++);
  declared ??= readSepLine(input);
  const delimiter = options.delimiter?.replace("\\t", "\t") ??
    (options.format === "tsv" ? "\t" : declared);
  const sample = input.peek(SAMPLE_BYTES, options.live ? hasLines(2) : undefined);
  const whole = input.ended && input.position + sample.length === input.bytes.length;
  const layout = findLayout(sample, whole, expected, { ...options, delimiter });
  const lineEnd = sample.findIndex((byte) => byte === LF || byte === CR);
  layout.dialect.endsInLf = sample[lineEnd] === LF || sample[lineEnd + 1] === LF;
  if (note) {
    const usual = delimiter === undefined ? expected : layout.dialect.delimiter;
    for (const message of dialectGuesses(layout, usual, options)) note(message);
    for (const message of headerGuesses(layout, input, options)) note(message);
  }
  input.position += layout.headerEnd ?? layout.titleBytes;
  if (series && input.position === start && isSettled(layout, sample.subarray(0, lineEnd))) {
    const ending = sample[lineEnd] === CR ? 2 : 1;
    plainHeaders.set(series, { line: sample.slice(0, lineEnd + ending), layout });
  }
  return layout;
}

/** Whether the rows have shown this line to be a plain header, which other rows would not change. */
function isSettled(layout: Layout, line: Uint8Array): boolean {
  const { dialect: { delimiter, padded, quote, endsInLf }, firstRow } = layout;
  const isGuess = layout.headerless || layout.headerLikeData || layout.hasSingleQuotes || padded ||
    layout.rival !== undefined || layout.otherHeader !== undefined || quote === "'";
  const text = new TextDecoder().decode(line);
  return !isGuess && Boolean(endsInLf) && firstRow.length > 1 && !text.endsWith(delimiter) &&
    !text.includes(`${delimiter} `);
}

function startsWith(bytes: Uint8Array, line: Uint8Array): boolean {
  for (let i = 0; i < line.length; i++) if (bytes[i] !== line[i]) return false;
  return true;
}

function* dialectGuesses(
  { dialect, rival, hasSingleQuotes }: Layout,
  usual: string,
  { format, quotechar, sniff }: ReadOptions,
): Generator<string> {
  const { delimiter } = dialect;
  const name = delimiter === "\t" ? "tabs" : JSON.stringify(delimiter);
  if (delimiter !== usual) yield `the cells are separated by ${name}; --delimiter overrides this`;
  else if (rival !== undefined && format === undefined) {
    const other = shellWord(rival.replace("\t", "\\t"));
    yield `split the cells at ${name}, but --delimiter ${other} fits as well`;
  }
  if (dialect.padded) yield "dropped the space after each delimiter; --delimiter keeps it";
  if (hasSingleQuotes) yield `kept the single quotes around cells; --quotechar "'" takes them off`;
  if (dialect.quote === "'" && quotechar === undefined && !sniff) {
    yield "took off the single quotes around cells; --quotechar overrides this";
  }
}

function* headerGuesses(layout: Layout, input: Input, options: ReadOptions): Generator<string> {
  const { titleBytes, otherHeader } = layout;
  const linesAbove = (offset: number): number => input.lineAt(input.position + offset) - 1;
  if (titleBytes > 0) {
    const start = input.position + titleBytes;
    const header = input.text(start, Math.min(start + 200, input.bytes.length)).split(/[\r\n]/)[0];
    const lines = count(linesAbove(titleBytes) - linesAbove(0), "line");
    yield `skipped ${lines} above the header "${excerpt(header, 40)}"; --skip-rows overrides this` +
      (layout.titlesLikeTable
        ? ". If the file holds several tables, --stop-after ends the first"
        : "");
  }
  if (layout.headerless && !options.noHeaders) {
    yield "the first row looks like data, so the columns are untitled_1 and so on; " +
      `if it is the header, use --skip-rows ${linesAbove(titleBytes)}`;
  }
  if (layout.headerLikeData) {
    yield "the first row looks like data, but is taken as the header; if it is data, use --headerless";
  }
  if (layout.hasRowNames) {
    yield "the header is one name short, as R writes it, so the first column is column_1; " +
      `--skip-rows ${linesAbove(titleBytes)} takes it as it is`;
  } else if (layout.names) yield "joined the rows of the header; --skip-rows takes one of them";
  if (otherHeader !== undefined) {
    const lines = linesAbove(otherHeader);
    yield `line ${lines + 1} may be the header, but is kept as a row; if titles or other tables ` +
      `stand above it, use --skip-rows ${lines}`;
  }
}

/** Excel's way to declare a delimiter: a first line such as `sep=;`. */
function readSepLine(input: Input): string | undefined {
  const head = String.fromCharCode(...input.peek(16, hasLines(1)));
  const delimiter = /^("?)sep=([\t -~])\1\2*(\r|\n|$)/i.exec(head)?.[2];
  if (delimiter !== undefined) input.readLine();
  return delimiter;
}

function hasLines(lines: number): (bytes: Uint8Array) => boolean {
  const endsLine = (byte: number): boolean => byte === LF || byte === CR;
  return (bytes) =>
    bytes.filter((byte, i) => endsLine(byte) && i > 0 && !endsLine(bytes[i - 1])).length >= lines;
}
