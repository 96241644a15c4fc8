import { InputError } from "../../base/errors.ts";
import { excerpt } from "../../base/wording.ts";
import { customFormatOf, isCustom } from "./custom.ts";
import { isErrorText, isWebPage } from "./failure.ts";
import { type Input, isSpace, LF } from "./input.ts";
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
  ["kml", "xml"],
]);

/** What a failed download or checkout leaves in place of the data. */
const IMPOSTORS: [Pick<RegExp, "test">, string][] = [
  [{ test: isWebPage }, "it is a web page"],
  [/^version https:\/\/git-lfs\./, "it is a Git LFS pointer"],
];

/** How a server's error message begins, which would read as a header with no rows. */
const OTHER_FORMAT = /^(?:(<\?xml\s)|(?:\[\s*)?\{\s*("[^"]*"\s*:|$)|\[\s*$)/;

/** The format that a file's extension stands for, before any `.gz`. */
export function formatOfName(name: string): Format | undefined {
  const extension = /\.(\w+?)(\.gz)?$/i.exec(name)?.[1].toLowerCase() ?? "";
  return EXTENSIONS.get(extension) ?? customFormatOf(extension);
}

/** Whether the file goes to a plugin, which decodes it itself. */
export function isForPlugin({ format, name = "" }: ReadOptions): boolean {
  return isCustom(format ?? formatOfName(name));
}

/** An option, else the extension, else the content. */
export function chooseFormat(input: Input, options: ReadOptions): Format {
  let format = options.format ?? formatOfName(options.name ?? "");
  if (format === "json" || format === "ndjson" || format === "text" || isCustom(format)) {
    return format;
  }
  const head = readHead(input);
  const { delimiter, quotechar, noHeaders, sniff, skipRows } = options;
  if ((delimiter ?? quotechar ?? skipRows) !== undefined || noHeaders || sniff) format ??= "csv";
  const impostor = IMPOSTORS.find(([pattern]) => pattern.test(head));
  if (impostor && options.format !== "xml") {
    throw new InputError(
      `not ${format === "lines" ? "a list" : format?.toUpperCase() ?? "data"}: ${impostor[1]}`,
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
