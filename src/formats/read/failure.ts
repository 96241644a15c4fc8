// Tells what a failed download, checkout or merge leaves behind from data.
import { Buffer } from "node:buffer";
import { excerpt } from "../../base/wording.ts";

/** An error text is shorter than this, and a page has said what it is by then. */
export const FAILURE_BYTES = 1 << 14;

const STATUS = "bad request|unauthori[sz]ed|payment required|forbidden|not found|not acceptable|" +
  "method not allowed|request time-?out|too many requests|(internal )?server error|bad gateway|" +
  "service (is )?(temporarily |currently )?unavailable|gateway time-?out|access (is )?denied|" +
  "moved (permanently|temporarily)|permission denied";

/** Nothing but an error begins like this. */
const ERROR_LINE = new RegExp(
  "^(" + [
    `((http )?(error|status)( code)?:? )?(\\d{3}\\W{1,3})?(${STATUS})(\\W*$|[.:!] | [-(])`,
    "(http )?error( code)?:? \\(?\\d{3,4}\\b(\\W*$|[.:]? )",
    "http(/[\\d.]+)? [3-5]\\d\\d\\b",
    "(fatal( error)?|error|[\\w.]+(error|exception)): \\S",
    "traceback \\(most recent|curl: \\(\\d+\\)|upstream (connect error|request timeout)",
    "no healthy upstream|(found|moved \\w+)\\. redirecting|cannot (get|post) /",
  ].join("|") + ")",
  "i",
);

/** Errors say these things, but so may a list of messages under its header. */
const ERROR_WORDS = new RegExp(
  `\\b(${STATUS}|` + [
    "try again|(error|problem|exception) (has )?occurr?ed|went wrong|timed out|just a moment",
    "(rate|request|usage) limit|(limit|quota) (exceeded|reached)|(un|not )available\\W*$",
    "(for|under|undergoing|scheduled) maintenance|temporarily (down|unavailable|offline)",
    "(invalid|missing|expired|bad) (api[ _-]?key|(access )?token|credentials)|could not be found",
    "(authentication|authorization|login) (required|failed)|please (log|sign) ?in",
    "connection (refused|reset)|(been|was|request) (blocked|rejected)|enable javascript",
  ].join("|") + ")",
  "im",
);

const ERROR_TITLE =
  /^(oops|sorry|attention required|[45]\d\d\b)|^(\S+ ){0,2}(error|maintenance)( page)?\s*($|[|!:–-])/i;

/** The keys of the objects with which servers report an error. */
const ERROR_KEY = new RegExp(
  "^(error\\w*|err|fault|exception|message|msg|status\\w*|code|details?|description|reason|title|" +
    "type|instance|success|ok|documentation_url|timestamp|path|(request|trace)_?id|retry_?after)$",
  "i",
);

const CONFLICT = /^<{7}(?: .*)?\r?\n[^]*?^={7}\r?\n[^]*?^>{7}(?: |\r?$)/m;

/** What `failureIn` lets pass. */
export interface FailureOptions {
  /** The data is taken out of a web page, so only a page that reports an error is a failure. */
  pagesAreData?: boolean;
}

/** Why some UTF-8 content is no data, as in "it is a web page"; undefined if it may well be. */
export function failureIn(bytes: Uint8Array, options: FailureOptions = {}): string | undefined {
  const isShort = bytes.length < FAILURE_BYTES;
  const text = new TextDecoder().decode(bytes.subarray(0, FAILURE_BYTES)).trim();
  if (text === "") return isShort ? "it is empty" : undefined;
  if (text.startsWith("version https://git-lfs.")) return "it is a Git LFS pointer";
  if (isWebPage(text)) {
    const title = /<(?:title|h1)[^>]*>\s*([^<]*?)\s*</i.exec(text)?.[1] ?? "";
    const isError = ERROR_LINE.test(title) || ERROR_WORDS.test(title) || ERROR_TITLE.test(title);
    if (isError) return `it is a web page that says "${excerpt(title)}"`;
    return options.pagesAreData ? undefined : "it is a web page";
  }
  if (!isShort || !isErrorMessage(text)) return undefined;
  return `it is an error message: ${excerpt(text.replace(/\s+/g, " "))}`;
}

/** The line on which git's markers of a merge conflict begin, if there are any. */
export function conflictLine(bytes: Uint8Array): number | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!buffer.includes("\n>>>>>>>")) return undefined;
  const text = buffer.toString("latin1");
  const offset = text.search(CONFLICT);
  return offset < 0 ? undefined : text.slice(0, offset).split("\n").length;
}

/** Whether a text begins as HTML does. */
export function isWebPage(text: string): boolean {
  return /^(<!--[^>]*>\s*)*<(!doctype\s+html|html[\s>]|(h1|center|title)>[^,;<]|br ?\/?>\s*<)/i
    .test(text);
}

function isErrorMessage(text: string): boolean {
  if (text[0] === "{") return isJsonError(text);
  if (text[0] === "<") return /^(<\?[^>]*>\s*)?<(\w+:)?(error|fault|\w*exception)/i.test(text);
  return text[0] !== "[" && isErrorText(text);
}

/** Whether the whole of a short text reports an error in plain words. */
export function isErrorText(text: string): boolean {
  const first = /^.*/.exec(text)![0].trim();
  // `error` and `status` head real columns, and `id,error` a real table.
  if (/[,;|\t][^ ]/.test(first)) return false;
  if (ERROR_LINE.test(first)) return true;
  const lines = text.split(/[\r\n]+/);
  if (lines.length === 1) return /^(error|[45]\d\d)$/i.test(first) || ERROR_WORDS.test(first);
  return lines.length <= 8 && ERROR_WORDS.test(first) && first.split(" ").length > 2 &&
    !lines.some((line) => /[,;|\t][^ ]/.test(line));
}

function isJsonError(text: string): boolean {
  let fields: [string, unknown][];
  try {
    fields = Object.entries(JSON.parse(text));
  } catch {
    return false;
  }
  const isFilled = (value: unknown): boolean =>
    Boolean(value) && (typeof value !== "object" || Object.keys(value!).length > 0);
  const reportsError = ([key, value]: [string, unknown]): boolean => {
    if (/^(errors?|err|fault|exception|error_?(message|msg))$/i.test(key)) return isFilled(value);
    if (/^(success|ok)$/i.test(key)) return value === false;
    if (typeof value === "object") return false;
    if (/^(status|code)/i.test(key)) return /^([45]\d\d|error|fail(ed|ure)?)$/i.test(`${value}`);
    return ERROR_LINE.test(`${value}`) || ERROR_WORDS.test(`${value}`);
  };
  const filled = fields.filter(([, value]) => isFilled(value));
  return filled.every(([key]) => ERROR_KEY.test(key)) && fields.some(reportsError);
}
