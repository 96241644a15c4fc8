const encoder = new TextEncoder();

/** Unsafe on some system, hidden, or taken by sqlite-diffable for a part of the suffix. */
const UNSAFE =
  /[\p{Cc}/\\:*?"<>|%]|^\.|\.(?=metadata)|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./giu;
const MAX_BYTES = 200;

/**
 * The start of each table's file names. Unsafe characters are written as `%XX`, and names that a
 * file system could take for one another are told apart by `~2`, `~3` and so on.
 */
export function fileStems(tables: readonly string[]): Map<string, string> {
  const taken = new Set<string>();
  const key = (stem: string): string => stem.normalize("NFD").toUpperCase().toLowerCase();
  return new Map(
    tables.toSorted().map((table) => {
      const escaped = table.toWellFormed().replace(UNSAFE, percentEncoded) || "%";
      const base = escaped.slice(0, encoder.encodeInto(escaped, new Uint8Array(MAX_BYTES)).read);
      let stem = base;
      for (let n = 2; taken.has(key(stem)); n++) stem = `${base}~${n}`;
      taken.add(key(stem));
      return [table, stem];
    }),
  );
}

function percentEncoded(character: string): string {
  return encoder.encode(character).toHex().toUpperCase().replace(/../g, "%$&");
}
