// Aligns two texts, or two lists. This runs in the browser too.
import { diffArrays } from "diff/lib/diff/array.js";

/** A stretch of text that stayed, went or came. */
export interface Part {
  kind: "same" | "removed" | "added";
  text: string;
}

/** Past this many edits, aligning two texts costs much and shows little. */
const MOST_EDITS = 400;

/** What stayed, and then what was replaced. */
type Edit = Record<Part["kind"], string[]>;

export function edits(old: string[], now: string[]): Edit[] {
  let [start, end] = [0, 0];
  const shortest = Math.min(old.length, now.length);
  while (start < shortest && old[start] === now[start]) start++;
  while (end < shortest - start && old.at(-1 - end) === now.at(-1 - end)) end++;
  const [removed, added] = [old, now].map((list) => list.slice(start, list.length - end));
  const aligned = diffArrays(removed, added, { maxEditLength: MOST_EDITS });
  const list: Edit[] = [{ same: old.slice(0, start), removed: [], added: [] }];
  if (!aligned) Object.assign(list[0], { removed, added });
  for (const { added, removed, value } of aligned ?? []) {
    if (!added && !removed) list.push({ same: value, removed: [], added: [] });
    else list.at(-1)![added ? "added" : "removed"] = value;
  }
  return [...list, { same: old.slice(old.length - end), removed: [], added: [] }];
}

const WORDS =
  /<\/?\w{1,8}>|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|\d[\d,.:]*\d|[\p{L}\p{M}\d]+|\s+|[^]/gu;

/** Sentences are aligned first, so that a long text with many edits is still taken apart. */
function wordEdits(old: string, now: string): Edit[] {
  const sentences = (text: string): string[] => text.split(/(?<=\n|[.!?] |。)/);
  const words = (texts: string[]): string[] => texts.join("").match(WORDS) ?? [];
  const list: Edit[] = [];
  let same: string[] = [];
  for (const coarse of edits(sentences(old), sentences(now))) {
    same = same.concat(coarse.same);
    for (const edit of edits(words(coarse.removed), words(coarse.added))) {
      same = same.concat(edit.same);
      if (edit.removed.length + edit.added.length === 0) continue;
      list.push({ ...edit, same });
      same = [];
    }
  }
  return [...list, { same, removed: [], added: [] }];
}

/** Edits with only a word or two between them read better as one. */
export function wordParts(old: string, now: string): Part[] {
  const parts: Part[] = [];
  for (const edit of wordEdits(old, now)) {
    const [same, removed, added] = [edit.same, edit.removed, edit.added].map((w) => w.join(""));
    if (parts.length > 0 && removed + added !== "" && same.length < 12) {
      parts.at(-2)!.text += same + removed;
      parts.at(-1)!.text += same + added;
    } else {
      parts.push(
        { kind: "same", text: same },
        { kind: "removed", text: removed },
        { kind: "added", text: added },
      );
    }
  }
  return parts;
}
