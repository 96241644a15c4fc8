// Surveys of versions that are held in memory.
import { surveyContents } from "../../../src/history/survey/survey-contents.ts";

const encoder = new TextEncoder();

export const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Each version is text, or else written as JSON. */
export function survey(contents, { name = "data.json", ...given } = {}) {
  const bytesOf = (content) =>
    encoder.encode(typeof content === "string" ? content : JSON.stringify(content, null, 1));
  return surveyContents(contents.map((content) => ({ name, bytes: bytesOf(content) })), given);
}

export async function decided(contents, options) {
  return (await survey(contents, options)).decisions;
}

export function csv(records) {
  return [Object.keys(records[0]), ...records.map(Object.values)].map((row) => `${row}\n`).join("");
}

export const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);

/** A word without digits for each number. */
export const word = (n) => [...`${n * 7919 + 1000}`].map((digit) => "bacedifogu"[digit]).join("");

/** Twelve ferries, of which one leaves and one comes at each scrape. */
export function ferries(scrape, more = () => ({})) {
  return times(12, (i) => scrape + i).map((n, i) => ({
    ...more(n, i),
    vessel: word(n),
    port: word(100 + n % 5),
    load: (n * 37 + scrape * 11) % 97 + 0.5,
  }));
}
