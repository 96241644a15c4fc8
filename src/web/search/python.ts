// Jinja templates call Python's own methods on their values. These are the usual ones.
import { jsonText } from "../../base/json-text.ts";
import { fromPlain, toPlain } from "../../base/plain.ts";
import { grouped } from "../../base/wording.ts";
import { parseJson } from "../../formats/read/json-value.ts";

/** Nunjucks passes keyword arguments as one last object. */
export type Keywords = Record<string, unknown> & { __keywords?: true };

/** Empty lists, mappings and markup are false, unlike in JavaScript. */
export function isTrue(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return Boolean(value);
  return (value instanceof String || Array.isArray(value) ? value : Object.keys(value)).length > 0;
}

export function slice<T>(items: T[], start: number | null, stop: number | null, step: number): T[] {
  const after = (index: number | null): number | undefined =>
    index === null || index === -1 ? undefined : index + 1;
  const span = step > 0
    ? items.slice(start ?? 0, stop ?? undefined)
    : items.slice(stop === -1 ? items.length : after(stop), after(start)).reverse();
  return span.filter((_, i) => i % step === 0);
}

function strip(text: string, characters: string | undefined, start: boolean, end: boolean): string {
  const isKept = (one: string): boolean => characters ? !characters.includes(one) : /\S/.test(one);
  const all = [...text];
  if (!all.some(isKept)) return "";
  return all.slice(
    start ? all.findIndex(isKept) : 0,
    end ? all.findLastIndex(isKept) + 1 : undefined,
  )
    .join("");
}

function split(text: string, separator?: string | null, most = -1): string[] {
  const parts = separator ? text.split(separator) : text.match(/\S+/g) ?? [];
  if (most < 0 || parts.length <= most) return parts;
  return [...parts.slice(0, most), parts.slice(most).join(separator || " ")];
}

function capitalize(text: string): string {
  return text.toLowerCase().replace(/^./u, (first) => first.toUpperCase());
}

/** One value by a specification such as `,`, `.2f`, `05d` or `.0%`. */
function formatValue(value: unknown, specification: string): string {
  const [, width, comma, digits, kind] = /^(\d*)(,?)(?:\.(\d+))?([dfs%]?)$/.exec(specification) ??
    [];
  if (kind === undefined) throw new Error(`the format "${specification}" is not supported`);
  let text = `${value ?? ""}`;
  if (kind === "d" && typeof value !== "bigint") text = `${Math.trunc(Number(value))}`;
  if (kind === "f") text = Number(value).toFixed(Number(digits ?? 6));
  if (kind === "%") text = `${(Number(value) * 100).toFixed(Number(digits ?? 6))}%`;
  if (comma) text = text.replace(/\d+/, (whole) => grouped(Number(whole)));
  return text.padStart(Number(width), width.startsWith("0") ? "0" : " ");
}

/** `"%.1f km" % distance` */
export function percentFormat(pattern: unknown, ...values: unknown[]): string {
  return `${pattern}`.replace(
    /%(%|[\d.]*[a-z])/g,
    (_, specification) => specification === "%" ? "%" : formatValue(values.shift(), specification),
  );
}

function braceFormat(pattern: string, ...values: unknown[]): string {
  let next = 0;
  return pattern.replace(/\{\{|\}\}|\{(\w*)(?::([^}]*))?\}/g, (whole, name, specification = "") => {
    if (name === undefined) return whole[0];
    const named = /^\d*$/.test(name) ? values : values.at(-1);
    return formatValue((named as Keywords)?.[name || next++], specification);
  });
}

export const STRING_METHODS: Record<string, (text: string, ...args: never[]) => unknown> = {
  capitalize,
  count: (text, part: string) => text.split(part).length - 1,
  endswith: (text, ends: string | string[]) => [ends].flat().some((end) => text.endsWith(end)),
  find: (text, part: string) => text.indexOf(part),
  format: braceFormat,
  isdigit: (text) => /^\d+$/.test(text),
  join: (text, items: unknown[]) => items.join(text),
  lower: (text) => text.toLowerCase(),
  lstrip: (text, characters?: string) => strip(text, characters, true, false),
  replace: (text, old: string, fresh: string, most?: number) => split(text, old, most).join(fresh),
  rstrip: (text, characters?: string) => strip(text, characters, false, true),
  split,
  splitlines: (text) => text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/),
  startswith: (text, starts: string | string[]) =>
    [starts].flat().some((start) => text.startsWith(start)),
  strip: (text, characters?: string) => strip(text, characters, true, true),
  title: (text) => text.replace(/\p{L}+/gu, capitalize),
  upper: (text) => text.toUpperCase(),
};

/** Python's `json` module. */
export const json = {
  loads(text: unknown): unknown {
    if (typeof text === "string") return toPlain(parseJson(text));
    throw new Error(`json.loads() needs text, not ${text}`);
  },
  dumps(value: unknown, { indent, sort_keys, ensure_ascii }: Keywords = {}): string {
    return jsonText(fromPlain(value), {
      indent: typeof indent === "number" ? indent : undefined,
      sortKeys: sort_keys === true,
      ascii: ensure_ascii !== false,
    });
  },
};
