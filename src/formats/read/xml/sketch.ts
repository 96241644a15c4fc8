// Enough of an XML file's tree to tell where its records are, in little time and memory.
import type { Input } from "../input.ts";
import { type Element, ElementParser } from "./elements.ts";
import { Markup, OPEN, SLASH } from "./markup.ts";

/** Of an element's children, this many of each name are kept; only two once the sketch is large. */
const KEPT = 20, LARGE = 50_000;

/** The root, without the later items of its lists. The lines in its errors mean nothing. */
export function sketchOf(input: Input): Element {
  const markup = new Markup(input);
  const { bytes } = input;
  const parser = new ElementParser(undefined, (line) => line);
  const counts = [new Map<string, number>()];
  let written = input.position;
  for (let i = written, size = 0; (i = bytes.indexOf(OPEN, i)) >= 0 && counts.length <= LARGE;) {
    const start = i;
    const name = input.text(start + 1, markup.nameEnd(start));
    const siblings = counts.at(-1)!;
    const count = name === "" ? 0 : (siblings.get(name) ?? 0) + 1;
    if (count > (size < LARGE ? KEPT : 2)) {
      const between = input.text(written, start);
      if (/[^ \t\r\n]/.test(between)) parser.write(between);
      written = i = markup.afterElement(start);
      continue;
    }
    i = markup.after(start);
    if (bytes[start + 1] === SLASH && counts.length > 1) counts.pop();
    if (name === "") continue;
    siblings.set(name, count);
    if (bytes[i - 2] !== SLASH) counts.push(new Map());
    // Written as it goes, so that the parser's limits stop a file that has no lists.
    if (++size % LARGE === 0) parser.write(input.text(written, written = i));
  }
  for (const text of input.slices(written, bytes.length)) parser.write(text);
  parser.close();
  return parser.finished[0];
}
