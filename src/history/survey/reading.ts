// Decides how a version becomes records: its format, and where in it they are.
import { InputError } from "../../base/errors.ts";
import type { Value } from "../../base/value.ts";
import { count, shellWord } from "../../base/wording.ts";
import { fileText, isBlank, openBuffer, unpacked } from "../../formats/read/buffer.ts";
import { chooseFormat, formatOfName } from "../../formats/read/format.ts";
import { Input } from "../../formats/read/input.ts";
import { isZip } from "../../formats/read/packed/signatures.ts";
import { listParts } from "../../formats/read/parts.ts";
import type { Format, Part } from "../../formats/read/reader.ts";
import { looksNumeric } from "../../formats/text-numbers.ts";
import type { Decisions } from "../settings/decisions.ts";
import { documentOf } from "./documents.ts";
import { decideLocation } from "./location.ts";
import { best, type Finding, share, type Verdict } from "./survey.ts";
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
  const members = await eachGood(probes.slice(0, 1), async ({ bytes, name }) => {
    return isZip(bytes) ? await listParts(bytes, { ...given, name }) : [];
  });
  const choice = choosePart(members.flat().filter(({ options }) => options.member), "member");
  const options = { ...given, ...choice.decisions };
  const inner = await eachGood(probes, async ({ bytes, name }) => {
    const [content, named] = await unpacked(bytes, { ...options, name });
    return { bytes: content, name: named.name };
  });
  if (inner.length === 0) return { format: given.format ?? "text" };
  const reading = await inFiles(inner, { ...given, member: undefined });
  return {
    ...reading,
    decisions: { ...choice.decisions, ...reading.decisions },
    findings: [...choice.findings ?? [], ...reading.findings ?? []],
  };
}

function choosePart([first, second]: Part[], option: keyof Part["options"]): Verdict {
  if (!second) return {};
  const evidence = "the likeliest of several";
  const runnerUp = `--${option} ${shellWord(second.options[option]!)}`;
  return {
    // The reader finds the same sheet again, even if its name changes with the date.
    decisions: option === "sheet" ? {} : first.options,
    findings: [{ topic: "records", choice: first.label, evidence, runnerUp }],
  };
}

async function inFiles(probes: RawVersion[], given: Decisions): Promise<Reading> {
  const [{ bytes, name = "" }] = probes;
  const named = formatOfName(name);
  const sniffed = async (): Promise<Format | undefined> =>
    commonest(
      await eachGood(probes, async ({ bytes }) => {
        return isZip(bytes)
          ? "xlsx"
          : formatOfText((await fileText(bytes, given)).slice(0, HEAD), given);
      }),
    );
  // Whatever wget fetches, it calls index.html.
  const format = given.format ?? (named === "html" ? undefined : named) ?? await sniffed() ??
    "text";
  if (format === "json" || format === "yaml" || format === "xml") {
    return { format, ...await inDocuments(probes, { ...given, format }) };
  }
  if (format === "csv" || format === "tsv") return { format, ...await inCsv(probes, given) };
  if (format === "xlsx") {
    const sheets = given.sheet ? [] : await unlessBad(() => listParts(bytes, { name })) ?? [];
    return { format, ...choosePart(sheets, "sheet") };
  }
  if (format === "html") {
    const { decisions, findings } = await inPages(probes, { ...given, format });
    return {
      format,
      findings,
      decisions: { ...decisions, format: named === format ? undefined : format },
    };
  }
  if (format !== "lines" && format !== "text") return { format };
  const [choice, evidence] = format === "lines"
    ? ["a list of lines", "the lines are short, and have no columns"]
    : ["the text, as the only item", "there is no table or list"];
  return { format, decisions: { format }, findings: [{ topic: "records", choice, evidence }] };
}

/** For a file whose name does not tell. */
function formatOfText(head: string, given: Decisions): Format {
  if (
    /^\s*</.test(head) && /<(!doctype html|html|body|p|div|h\d|br|span|table)[\s>]/i.test(head) &&
    !/^\s*<\?xml[^]*<(rss|feed|kml)/.test(head)
  ) return "html";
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
  const head = (await fileText(probes[0].bytes, given)).slice(0, HEAD);
  if (/<(\w+:)?kml[\s>]/.test(head)) {
    return {
      decisions: { records: "features" },
      findings: [{ topic: "records", choice: "the placemarks", evidence: "the file is KML" }],
    };
  }
  const isFeed = /<(rss|feed|rdf:RDF)[\s>]/.test(head);
  const verdict = isFeed ? {} : decideLocation(documents, given, true);
  if (verdict.decisions) return verdict;
  // The reader knows a feed, and a list of one, by their names.
  const paths = await eachGood(probes, async ({ bytes }) => {
    const reader = await openBuffer(bytes, given);
    return isFeed || !(reader.next() && reader.next()) ? reader.foundPath : undefined;
  });
  const path = commonest(paths);
  const choice = path ? `each ${path}` : "one element, the only item";
  const evidence = isFeed && path ? "the file is a feed" : "no list holds much of the file";
  return {
    decisions: path ? { path } : { records: "object" },
    findings: [{ topic: "records", choice, evidence }],
  };
}

async function inPages(probes: RawVersion[], given: Decisions): Promise<Verdict> {
  if (given.path !== undefined || given.records) return {};
  const tables = await eachGood(probes, ({ bytes }) => listParts(bytes, given));
  const filled = tables.filter((parts) => parts.length > 0);
  const evidence = `${filled.length} of ${count(tables.length, "version")} looked at have a table`;
  if (filled.length * 3 <= tables.length) {
    const choice = "the page's text, as the only item";
    return { decisions: { records: "object" }, findings: [{ topic: "records", choice, evidence }] };
  }
  // A selector that only some versions match would lose the others.
  const [parts] = filled;
  const isLasting = filled.every((other) => other.some(({ label }) => label === parts[0].label));
  if (parts.length > 1 && isLasting) return choosePart(parts, "path");
  const findings: Finding[] = [{ topic: "records", choice: "the largest table", evidence }];
  return { decisions: { records: "list" }, findings };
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
    // The reader has seen it by itself, but may not in every version.
    if (header[0] === "untitled_1") return true;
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
