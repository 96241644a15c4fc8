// Nunjucks, brought near enough to Jinja for dogsheep-beta's templates. The browser build is the
// one that can load no file.
import nunjucks from "nunjucks/browser/nunjucks.js";
import { unicodeEscape } from "../../base/json-text.ts";
import { html } from "../views/html.ts";
import { isTrue, json, type Keywords, percentFormat, slice, STRING_METHODS } from "./python.ts";

/** Gives markup, in which every value is escaped unless the template says `|safe`. */
export type Template = (context: Record<string, unknown>) => string;

const { nodes, runtime } = nunjucks;
const environment = new nunjucks.Environment([], { autoescape: true });

export function compileTemplate(source: string): Template {
  const template = new nunjucks.Template(source, environment, "display", true);
  return (context) => template.render({ json, ...context });
}

function usePythonMembers(): void {
  const usual = runtime.memberLookup;
  runtime.memberLookup = (
    owner: unknown,
    key: string | number | null,
    ...range: [number, number]
  ) => {
    const text = typeof owner === "string" || owner instanceof String ? `${owner}` : undefined;
    if (range.length === 2) {
      const part = slice([...text ?? owner as unknown[] ?? []], key as number, ...range);
      return text === undefined ? part : part.join("");
    }
    if (text !== undefined && Object.hasOwn(STRING_METHODS, key!)) {
      return (...args: never[]) => STRING_METHODS[key!](text, ...args);
    }
    if (typeof key === "number" && (text !== undefined || Array.isArray(owner))) {
      return [...text ?? owner as unknown[]].at(key);
    }
    // A column named `items` or `values` comes before the method of that name.
    return Object.hasOwn(owner ?? {}, key!) ? (owner as Keywords)[key!] : usual(owner, key);
  };
}

/** A node of nunjucks's syntax tree. */
type Node = Record<"cond" | "target" | "left" | "right", unknown>;

/** Send every condition through the filter `is_true`. */
function usePythonTruth(): void {
  const compiler = nunjucks.compiler.Compiler.prototype;
  const tested = (node: unknown): unknown =>
    new nodes.Filter(0, 0, new nodes.Symbol(0, 0, "is_true"), new nodes.NodeList(0, 0, [node]));
  const { compileIf, compileInlineIf, compileNot } = compiler;
  const rewrite = (name: string, usual: typeof compileIf, change: (node: Node) => object): void => {
    compiler[name] = function (node: Node, ...rest: unknown[]): void {
      usual.call(this, { ...node, ...change(node) }, ...rest);
    };
  };
  rewrite("compileIf", compileIf, ({ cond }) => ({ cond: tested(cond) }));
  rewrite("compileInlineIf", compileInlineIf, ({ cond }) => ({ cond: tested(cond) }));
  rewrite("compileNot", compileNot, ({ target }) => ({ target: tested(target) }));
  rewrite("compileOr", compileInlineIf, ({ left, right }) => ({
    cond: tested(left),
    body: left,
    else_: right,
  }));
  rewrite("compileAnd", compileInlineIf, ({ left, right }) => ({
    cond: tested(left),
    body: right,
    else_: left,
  }));
}

/** Nunjucks's own leaves the text around the links unescaped. */
function urlize(text: unknown): unknown {
  const parts = `${text ?? ""}`.split(/(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/);
  const linked = parts.map((part, i) =>
    i % 2 ? html`<a href="${part}" rel="noopener">${part}</a>` : part
  );
  return runtime.markSafe(`${html`${linked}`}`);
}

function fileSize(value: unknown): string {
  const bytes = Number(value);
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), 5);
  if (power >= 1) return `${(bytes / 1000 ** power).toFixed(1)} ${"kMGTP"[power - 1]}B`;
  return bytes === 1 ? "1 Byte" : `${bytes} Bytes`;
}

function map(items: Keywords[], how: string | Keywords, ...args: unknown[]): unknown[] {
  if (typeof how === "string") {
    return items.map((item) => environment.getFilter(how)(item, ...args));
  }
  const path = `${how.attribute}`.split(".");
  return items.map((item) =>
    path.reduce((inner, key) => inner?.[key] as Keywords, item) ?? how.default
  );
}

const FILTERS: Record<string, (...args: never[]) => unknown> = {
  count: environment.getFilter("length"),
  filesizeformat: fileSize,
  format: percentFormat,
  is_true: isTrue,
  items: (mapping?: object) => Object.entries(mapping ?? {}),
  map,
  max: (items: number[]) => items.reduce((a, b) => b > a ? b : a, items[0]),
  min: (items: number[]) => items.reduce((a, b) => b < a ? b : a, items[0]),
  tojson: (value: unknown, options?: Keywords) =>
    runtime.markSafe(
      json.dumps(value, { ...options, sort_keys: true }).replace(/[<>&']/g, unicodeEscape),
    ),
  unique: (items: unknown[]) => [...new Set(items)],
  urlize,
};

nunjucks.installJinjaCompat();
usePythonMembers();
usePythonTruth();
for (const [name, filter] of Object.entries(FILTERS)) environment.addFilter(name, filter);
