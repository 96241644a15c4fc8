// Names in paths are tilde-encoded, as in Datasette, because proxies tamper with %2F and a dot
// would be taken for the start of `.json`.

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** New values for a URL's parameters. Null removes one, and an array repeats it. */
export type Changes = Record<string, string | number | readonly string[] | null | undefined>;

export function encodeSegment(text: string): string {
  // A lone dash starts the paths of our own pages, and an empty segment would vanish.
  if (text === "-") return "~2D";
  if (text === "") return "~";
  return text.replace(/[^\w-]/gu, (character) => {
    if (character === " ") return "+";
    return encoder.encode(character).toHex().toUpperCase().replace(/../g, "~$&");
  });
}

/** Takes percent escapes too, for paths that were typed by hand. */
export function decodeSegment(segment: string): string {
  if (segment === "~") return "";
  return segment.replaceAll("+", " ").replace(
    /(?:[~%][0-9a-f]{2})+/gi,
    (escapes) => decoder.decode(Uint8Array.fromHex(escapes.replace(/[~%]/g, ""))),
  );
}

/** `/a/b`, from names that may hold any character. */
export function pathTo(...names: string[]): string {
  return names.map((name) => `/${encodeSegment(name)}`).join("");
}

/** `path?name=value`, starting from the parameters in `base`. */
export function withQuery(path: string, changes: Changes, base?: URLSearchParams): string {
  const query = new URLSearchParams(base);
  for (const [name, value] of Object.entries(changes)) {
    query.delete(name);
    for (const item of [value ?? []].flat()) query.append(name, `${item}`);
  }
  return query.size === 0 ? path : `${path}?${query}`;
}
