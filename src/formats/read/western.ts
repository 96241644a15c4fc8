// Any bytes can be read as Windows-1252. This tells whether the result is text.
import { excerpt } from "../../base/wording.ts";
import { decoderFor } from "./decoders.ts";

/** The words of each piece of a file that are judged. */
const MOST_WORDS = 300;
const WORD = /[A-Za-z]{0,30}[^\0-\x7f][^\0-@[-`{-\x7f]{0,30}/g;
/** Marks that may stand beside any letter. */
const PUNCTUATION = /[‘’“”„«»–—…•·´\xa0\xad®™©°ºª]+/;

const ODD_WORDS = [
  // Bytes that Windows-1252 leaves out.
  /[\x80-\x9f]/,
  // Other scripts have no ASCII letters between theirs.
  /[^\0-\x7f]{4}|^(?![Þþ][áúóæ]|[áæ]ð$|öö$|[¡¿]|(.)\1+$)[^\0-\x7f]{2,}$/,
  // Where other code pages have letters, this one has signs and capitals.
  /\p{L}[^\p{L}]+\p{L}|[‚ƒ†‡ˆ‰‹›˜¤¦¨¬¯¸¶]\p{L}|\p{L}[‚ƒˆ‰‹˜¤¦¨¬¯¸¶¹¿¡]|[a-z]{2}[³±¾]|^[£¥³¹¼¾]\p{Ll}{2}/u,
  /\p{Ll}(?![A-Z])\p{Lu}|Ÿ\p{Ll}|^œ[^iu]|œ[æcćlmnw]/u,
  // Czech and Turkish letters, in places where no Western language has these.
  /[ìù]\p{L}|ø[íìáè]|[íìáè]ø|[çüö].*ý|ý.*[çü]|[a-zþð]{2}ý$|.þ$|[a-z]þ[ýü]|ý[þ]|^Ý[a-z]{3}/u,
];

const LIKELY_ENCODINGS = ["windows-1251", "windows-1250", "shift_jis", "gbk", "macintosh", "cp850"];

/** Judges a file piece by piece, as its first accent may stand far from the rest. */
export class WesternCheck {
  #words = 0;
  #odd = 0;

  /** A word of this text that shows it to be something else, if too many do. */
  oddWord(text: string): string | undefined {
    let example: string | undefined;
    let left = MOST_WORDS;
    for (const [word] of text.matchAll(WORD)) {
      if (left-- === 0) break;
      this.#words++;
      if (!word.split(PUNCTUATION).some((part) => ODD_WORDS.some((odd) => odd.test(part)))) {
        continue;
      }
      this.#odd++;
      example ??= word;
    }
    return this.#odd * 5 > this.#words ? example : undefined;
  }
}

/** How some bytes read in the encodings that they are most likely to be in. */
export function readingsOf(bytes: Uint8Array): string {
  return LIKELY_ENCODINGS.flatMap((name) => {
    try {
      const text = decoderFor(name)(bytes).replace(/\p{Cc}/gu, "");
      return text === "" ? [] : [`${name} gives "${excerpt(text, 16)}"`];
    } catch {
      return [];
    }
  }).join(", ");
}
