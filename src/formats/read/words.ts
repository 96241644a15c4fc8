// Searching four bytes at a time. A word is a little-endian Int32, and a byte is marked by its top
// bit. Only the first mark of a word can be trusted.

/** A word of four such bytes. */
export function fourOf(byte: number): number {
  return Math.imul(byte, 0x01010101);
}

/** @param limits four of a byte, up to 0x80 */
export function marksBelow(word: number, limits: number): number {
  return word - limits & ~word & 0x80808080;
}

/** @param bytes four of a byte */
export function marksEqual(word: number, bytes: number): number {
  return marksBelow(word ^ bytes, 0x01010101);
}

/** The place of the first marked byte. */
export function firstMark(marks: number): number {
  return 31 - Math.clz32(marks & -marks) >> 3;
}
