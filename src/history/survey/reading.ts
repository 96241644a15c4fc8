// Decides how a version becomes records: its format, and where in it they are.
import { InputError } from "../../base/errors.ts";
import type { Value } from "../../base/value.ts";
import { count } from "../../base/wording.ts";
import { fileText, isBlank, openBuffer } from "../../formats/read/buffer.ts";
import { chooseFormat, formatOfName } from "../../formats/read/format.ts";
import { Input } from "../../formats/read/input.ts";
import type { Format } from "../../formats/read/reader.ts";
import { looksNumeric } from "../../formats/text-numbers.ts";
import type { Decisions } from "../settings/decisions.ts";
import { documentOf } from "./documents.ts";
import { decideLocation } from "./location.ts";
import { best, share, type Verdict } from "./survey.ts";
import type { RawVersion } from "./version-list.ts";

export interface Reading extends Verdict {
  format: Format;
  /** The newest document, for the formats in which records can move. */
  document?: Value;
}

const HEAD = 1 << 15;
const encoder = new TextEncoder();

/** Undefined for bad input, which a survey must expect. */
export async function unlessBad<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

async function eachGood<T>(
  probes: RawVersion[],
  read: (version: RawVersion) => Promise<T>,
): Promise<T[]> {
  const results: (T | undefined)[] = [];
  for (const version of probes) {
    if (!isBlank(version.bytes)) results.push(await unlessBad(() => read(version)));
  }
  return results.filter((result) => result !== undefined);
}

function commonest<T>(items: T[]): T | undefined {
  return best(Map.groupBy(items, (item) => item), ([, group]) => group.length)?.[0];
}

/** @param probes a few versions from end to end, newest first */
export async function decideReading(probes: RawVersion[], given: Decisions): Promise<Reading> {
  const stated = given.format ?? formatOfName(probes[0].name ?? "");
  const heads = (): Promise<string[]> =>
    eachGood(probes, async ({ bytes }) => (await fileText(bytes, given)).slice(0, HEAD));
  const format = stated ?? commonest((await heads()).map((head) => formatOfText(head, given))) ??
    "text";
  if (format === "json" || format === "yaml" || format === "xml") {
    return { format, ...await inDocuments(probes, { ...given, format }) };
  }
  if (format === "csv" || format === "tsv") return { format, ...await inCsv(probes, given) };
  if (format !== "lines" && format !== "text") return { format };
  const [choice, evidence] = format === "lines"
    ? ["a list of lines", "the lines are short, and have no columns"]
    : ["the text, as the only item", "there is no table or list"];
  return { format, decisions: { format }, findings: [{ topic: "records", choice, evidence }] };
}

/** For a file whose name does not tell. */
function formatOfText(head: string, given: Decisions): Format {
  if (/^\s*</.test(head) && /<(html|body|p|div|h\d|br|span)\b/i.test(head)) return "text";
  let format: Format;
  try {
    format = chooseFormat(new Input(encoder.encode(head)), given);
  } catch (error) {
    if (error instanceof InputError) return "text";
    throw error;
  }
  const lines = head.split(/\r?\n/).slice(0, head.length < HEAD ? undefined : -1)
    .filter((line) => /^\s*[^\s#]/.test(line));
  const most = (test: (line: string) => boolean): boolean =>
    share(lines.filter(test).length, lines.length) >= 0.9;
  if (format !== "csv" || given.delimiter !== undefined) return format;
  const isTable = [",", "\t", ";", "|"].some((mark) => {
    const width = (line: string): number => line.replace(/"[^"]*"/g, "").split(mark).length;
    return lines.length > 1 && width(lines[0]) > 1 &&
      most((line) => width(line) === width(lines[0]));
  });
  if (isTable) return "csv";
  const isList = lines.length > 2 && new Set(lines).size >= lines.length * 0.9 &&
    most((line) => line.trim().split(/\s+/).length <= 6 && !/^\s/.test(line));
  return isList ? "lines" : "text";
}

async function inDocuments(
  probes: RawVersion[],
  given: Decisions,
): Promise<Omit<Reading, "format">> {
  const documents = await eachGood(probes, (version) => documentOf(version, given));
  if (documents.length === 0) return {};
  const isXml = given.format === "xml";
  if (!isXml) return { ...decideLocation(documents, given, false), document: documents[0] };
  if (given.path !== undefined || given.records) return {};
  if (/<(\w+:)?kml[\s>]/.test((await fileText(probes[0].bytes, given)).slice(0, HEAD))) {
    return {
      decisions: { records: "features" },
      findings: [{ topic: "records", choice: "the placemarks", evidence: "the file is KML" }],
    };
  }
  const verdict = decideLocation(documents, given, true);
  if (verdict.decisions) return verdict;
  // The reader knows a list of one, and a feed, by their names.
  const paths = await eachGood(
    probes,
    async ({ bytes }) => (await openBuffer(bytes, given)).foundPath,
  );
  const path = commonest(paths);
  const choice = path ? `the elements ${path}` : "one element, the only item";
  return {
    decisions: path ? { path } : { records: "object" },
    findings: [{ topic: "records", choice, evidence: "no other element repeats" }],
  };
}

/** A first row that is data would lose a record, and name the columns anew whenever it changes. */
async function inCsv(probes: RawVersion[], given: Decisions): Promise<Verdict> {
  if (given.noHeaders || given.skipRows !== undefined) return {};
  const tops = await eachGood(probes, async ({ bytes, name }) => {
    const reader = await openBuffer(bytes, { ...given, name });
    return { header: reader.columns ?? [], first: reader.next()?.values.map(String) ?? [] };
  });
  const shapeOf = (text: string): string => text.replace(/\d+/g, "9").replace(/\p{L}+/gu, "a");
  const headless = tops.filter(({ header, first }) => {
    const telling = header.map((_, i) => i).filter((i) => /\d|\S\.\S/.test(first[i] ?? ""));
    const alike = telling.filter((i) =>
      shapeOf(header[i]) === shapeOf(first[i]) || looksNumeric(header[i]) && looksNumeric(first[i])
    );
    const areYears = alike.every((i) => /^(19|20)\d\d$/.test(header[i]));
    return alike.length > telling.length * 0.7 && !areYears;
  });
  if (headless.length <= tops.length / 2) return {};
  const evidence = `the first row is like the second in ${count(headless.length, "version")}`;
  return {
    decisions: { noHeaders: true },
    findings: [{ topic: "records", choice: "rows with no header", evidence }],
  };
}
