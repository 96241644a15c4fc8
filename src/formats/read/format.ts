import { InputError } from "../../base/errors.ts";
import { excerpt } from "../../base/wording.ts";
import { customFormatOf, isCustom } from "./custom.ts";
import { isErrorText, isWebPage } from "./failure.ts";
import { type Input, isSpace, LF } from "./input.ts";
import { isZip } from "./packed/signatures.ts";
import type { Format, ReadOptions } from "./reader.ts";

const HEAD_BYTES = 1024;

const EXTENSIONS = new Map<string, Format>([
  ["json", "json"],
  ["geojson", "json"],
  ["ndjson", "ndjson"],
  ["jsonl", "ndjson"],
  ["csv", "csv"],
  ["tsv", "tsv"],
  ["tab", "tsv"],
  ["yaml", "yaml"],
  ["yml", "yaml"],
  ["xml", "xml"],
  ["rss", "xml"],
  ["atom", "xml"],
]);

/** A plugin may claim these, as it could before they were built in. */
const LATER_EXTENSIONS = new Map<string, Format>([
  ["kml", "xml"],
  ["html", "html"],
  ["htm", "html"],
  ["xlsx", "xlsx"],
  ["xlsm", "xlsx"],
]);

/** What a failed download or checkout leaves in place of the data. */
const IMPOSTORS: [Pick<RegExp, "test">, string][] = [
  [{ test: isWebPage }, "it is a web page"],
  [/^version https:\/\/git-lfs\./, "it is a Git LFS pointer"],
];

/** How a server's error message begins, which would read as a header with no rows. */
const OTHER_FORMAT = /^(?:(<\?xml\s)|(?:\[\s*)?\{\s*("[^"]*"\s*:|$)|\[\s*$)/;

/** The format that a file's extension stands for, before any `.gz`, `.zst` or `.zip`. */
export function formatOfName(name: string): Format | undefined {
  const extension = /\.(\w+?)(\.gz|\.zst|\.zip)?$/i.exec(name)?.[1].toLowerCase() ?? "";
  return EXTENSIONS.get(extension) ?? customFormatOf(extension) ?? LATER_EXTENSIONS.get(extension);
}

/** Whether the file goes to a plugin, which decodes it itself. */
export function isForPlugin({ format, name = "" }: ReadOptions): boolean {
  return isCustom(format ?? formatOfName(name));
}

/** The options, with the encoding that a web page declares. UTF-8 that is valid beats it. */
export function withPageEncoding(head: Uint8Array, options: ReadOptions): ReadOptions {
  if (options.encoding || (options.format ?? formatOfName(options.name ?? "")) !== "html") {
    return options;
  }
  const start = new TextDecoder().decode(head.subarray(0, 1 << 18), { stream: true });
  const encoding = /<meta[^>]{1,200}?charset=["']?([\w-]+)/i.exec(start)?.[1];
  const isUtf8 = /[^\0-\x7f]/.test(start) && !start.includes("\ufffd");
  // Western encodings are found anyway, and pages often declare them wrongly.
  const isOther = /^(windows-125[^2]|iso-8859-(?!1$)|koi8|shift|euc|gb|big5)/i.test(encoding ?? "");
  return isOther && !isUtf8 ? { ...options, encoding } : options;
}

/** An option, else the extension, else the content. */
export function chooseFormat(input: Input, options: ReadOptions): Format {
  let format = options.format ?? formatOfName(options.name ?? "");
  if (!isCustom(format) && isZip(input.peek(4, ({ length }) => length > 0))) {
    if ((options.format ?? "xlsx") === "xlsx") return "xlsx";
    throw new InputError(`not ${options.format!.toUpperCase()}: it is a spreadsheet`);
  }
  if (format === "json" || format === "ndjson" || format === "text" || isCustom(format)) {
    return format;
  }
  const head = readHead(input);
  if (format === "html" && !/^version https:/.test(head)) {
    // wget calls whatever it fetched index.html.
    const isOther = head !== "" && (formatOfContent(head) === "json" || !/<[a-z!]/i.test(head) ||
      /^<\?xml/.test(head) && !/<html|<!doctype html/i.test(head));
    if (options.format || !isOther) return format;
    format = undefined;
  }
  const { delimiter, quotechar, noHeaders, sniff, skipRows } = options;
  if (
    (delimiter ?? quotechar ?? options.escapechar ?? skipRows) !== undefined || noHeaders || sniff
  ) format ??= "csv";
  const impostor = IMPOSTORS.find(([pattern]) => pattern.test(head));
  if (impostor && options.format !== "xml") {
    const advice = !format && isWebPage(head) ? ". If that is the data, use --format html" : "";
    throw new InputError(
      `not ${format === "lines" ? "a list" : format?.toUpperCase() ?? "data"}: ${
        impostor[1]
      }${advice}`,
    );
  }
  const other = (format === "csv" || format === "tsv") && OTHER_FORMAT.exec(head);
  if (other && delimiter === undefined && !noHeaders && skipRows === undefined) {
    throw new InputError(
      `not ${format!.toUpperCase()}: it is ${other[1] ? "XML" : "JSON"}. ` +
        "If it is a table after all, use --delimiter",
    );
  }
  const isTold = options.format !== undefined || (delimiter ?? skipRows) !== undefined;
  format ??= formatOfContent(head);
  const isShort = input.bytes.length < HEAD_BYTES * 4 && head !== "";
  const mayBeProse = format === "csv" || format === "tsv" ||
    format === "yaml" && !/\n\s*[\w-]+:?\s/.test(head);
  if (!isTold && isShort && mayBeProse && isErrorText(head.trimEnd())) {
    throw new InputError(
      `not data, but an error message: ${excerpt(head.split(/[\r\n]/)[0])}\n` +
        `If it is data after all, use --format ${format}.`,
    );
  }
  return format;
}

/** The first text, without waiting for more than a line of it. */
function readHead(input: Input): string {
  const { length } = input.peek(HEAD_BYTES, (bytes) => {
    const first = bytes.findIndex((byte) => !isSpace(byte));
    return first >= 0 && bytes.includes(LF, first + 1);
  });
  return input.text(input.position, input.position + length).trimStart();
}

function formatOfContent(head: string): Format {
  if (/^(\{\s*("|\}|$)|\[\s*([{["\]]|$)|\[[-\d.,\s]+\]\s*$)/.test(head)) return "json";
  if (/^<([?!]|[\p{L}_][^\s<>,;]*(\s[^<>]*)?>\s*(<|$)|[\w:.-]+\s+[\w:.-]+=)/u.test(head)) {
    return "xml";
  }
  return looksLikeYaml(head) ? "yaml" : "csv";
}

/** Every line at the margin must fit, because `Source: census` may be the title of a CSV file. */
function looksLikeYaml(head: string): boolean {
  const lines = head.split(/[\r\n]+/).slice(0, head.length > HEAD_BYTES / 2 ? -1 : undefined)
    .filter((line) => /^[^\s#]/.test(line));
  const fits = /^(%YAML |(---|\.\.\.|-)(\s|$)|[^,;|\t:]+:(\s|$))/;
  return lines.length > 0 && lines.every((line) => fits.test(line));
}
