const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(index)`, for loops that see text from many sources. V8 has several kinds of
 * string, and where it has met more than four it looks the method up again for every character.
 * The same goes for `text.length`, so read that before the loop.
 */
export function codeUnit(text: string, index: number): number {
  return charCodeAt.call(text, index);
}
