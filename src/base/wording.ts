// Small pieces of the messages that users read.

/** `1,234 rows`, `1 row`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(amount)} ${amount === 1 ? noun : plural}`;
}

/** `1,234`. By hand, because the first use of Intl costs more than the rest of start-up. */
export function grouped(amount: number): string {
  return `${amount}`.replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Cut text to `length` characters for a message. */
export function excerpt(text: string, length = 60): string {
  return text.length > length ? text.slice(0, length - 1).toWellFormed() + "…" : text;
}

/** ` Did you mean "x"?` for the nearest choice, or nothing if none is near. */
export function didYouMean(typed: string, choices: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.ceil(typed.replace(/^-+/, "").length / 3)) + 1;
  for (const choice of choices) {
    const distance = editDistance(typed.toLowerCase(), choice.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [choice, distance];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** A message that scripts match whole, so it gains a full stop only along with a suggestion. */
export function withSuggestion(message: string, typed: string, choices: Iterable<string>): string {
  const hint = didYouMean(typed, choices);
  return hint ? `${message}.${hint}` : message;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      next[j] = Math.min(substitution, row[j] + 1, next[j - 1] + 1);
    }
    row = next;
  }
  return row[b.length];
}

/** Quote a word so that it can be pasted into a shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Show control characters as escapes, so that data cannot drive a terminal. Keeps tabs and LF. */
export function printable(text: string): string {
  return text.replace(
    // deno-lint-ignore no-control-regex
    /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g,
    (character) => "\\x" + character.charCodeAt(0).toString(16).padStart(2, "0"),
  );
}

/** XML has no way to write most control characters, so they become U+FFFD. */
export function xmlCharacters(text: string): string {
  return text.toWellFormed().replace(/[^\t\n\r\x20-\ufffd]/g, "\ufffd");
}
