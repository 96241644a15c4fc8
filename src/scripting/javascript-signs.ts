// What the text of some code shows about whether it is JavaScript. Needs no Python.
import { compiles, importModules, isModule, type Scope } from "./snippet.ts";
import { STRING, withoutKeywordArguments } from "./with-recipes.ts";

/** Why code cannot work in a language: it does not parse, or it uses a name that is not there. */
export type Fault = "none" | "name" | "syntax";

export interface JavaScriptReading {
  fault: Fault;
  /** It is sound JavaScript, and cannot be Python. */
  isOnlyJavaScript?: boolean;
  /** How its meaning in Python compares, where that is known. */
  meaning?: "same" | "different";
}

const STRING_OR_COMMENT = new RegExp(`${STRING}|//.*`, "g");
/** Python has none of these. Without them, code declares no names of its own. */
const OWN_SYNTAX = new RegExp(
  [
    /=>|[=!]==|&&|\|\||\+\+|[?`$]|!(?!=)|\/\*|(^|[(,=:[])\s*\/(?!\/)|\.\.\.\w|\)\s*\{|(^|[;{])\s*\/\//,
    /\b(const|let|var|function|new|typeof|delete|throw|void|instanceof)\s+[\w[{]|\b(function|try)\s*[*({]/,
  ].map(({ source }) => source).join("|"),
  "m",
);
const SHARED_WORDS = ["return", "yield", "if", "else", "in", "while", "json", "r", "recipes"];
const OWN_WORDS = ["null", "true", "false", "this"];
/** Node and Python both have modules of these names. */
const SHARED_MODULES = ["json", "os", "zlib", "http"];
/** The methods that Python's text, lists or dictionaries have too. */
const SHARED_METHODS = "replace split join find pop sort reverse keys values".split(" ");
const PROTOTYPES = [String, Number, Array, Uint8Array].map(({ prototype }) => prototype);

const FREE_NAME = /(?<![\p{ID_Continue}.])[\p{ID_Start}_]\p{ID_Continue}*/gu;
const BARE_KEY = /(?<=[{,]\s*)[\p{ID_Start}_]\p{ID_Continue}*(?=\s*:)/gu;
const MEMBER = /(\p{ID_Continue}*)\s*\.([\p{ID_Start}_]\p{ID_Continue}*)(\s*\()?/gu;
const RECIPE_ONLY =
  /^\s*(return\s+)?(r|recipes)\.(parsedate|parsedatetime|jsonsplit)(\(value(,\s*(\{\w+: (""|true|false|null|r\.\w+)\}|""))*\))?\s*$/;
const JSON_ONLY = /^\s*(return\s+)?json\.loads\(content\)(\[(""|\d+)\])*\s*$/;
/** One replacement or all, a comment or a division, an index from the end, and so on. */
const MEANS_ANOTHER_THING =
  /\.replace\(|\/\/\s*[\d(]|\/\/\s*\w+\s*($|[-+*/%()[])|\[\s*-|\.split\((\)|"",)|\.pop\(\w|\sin\s|%|""\s*\*|\*\s*""|\]\s*[+*]\s*\[|[<>]=?\s*\w+\s*[<>]|^\s*(return\s)?\s*\(?[^()[\]{}]*(\[[^\]]*\])?,/;

export async function readAsJavaScript(
  { code, parameter, imports }: { code: string; parameter?: string; imports: readonly string[] },
): Promise<JavaScriptReading> {
  const sure = { fault: "none", isOnlyJavaScript: true } as const;
  if (parameter === undefined && isModule(code)) return sure;
  const source = withoutKeywordArguments(code);
  if (!compiles(source)) return { fault: "syntax" };
  const withComments = source.replace(STRING_OR_COMMENT, (text) => text[0] === "/" ? text : '""');
  const bare = withComments.replace(/\/\/.*/g, "//");
  if (OWN_SYNTAX.test(bare) || imports.some((name) => /:|\.[cm]?[jt]s$/.test(name))) return sure;
  if (RECIPE_ONLY.test(bare) || JSON_ONLY.test(bare)) return { fault: "none", meaning: "same" };
  const modules = await importModules(imports).catch(() => undefined);
  if (!modules) return { fault: "name" };

  const known = [...SHARED_WORDS, ...Object.keys(modules), parameter ?? "rows"];
  const names = (bare.replace(BARE_KEY, "").match(FREE_NAME) ?? [])
    .filter((name) => !known.includes(name));
  // Python's variables are often called `name` or `location`, which are globals here.
  const isOwn = (name: string): boolean =>
    OWN_WORDS.includes(name) ||
    name in globalThis && !new RegExp(`\\b${name}\\s*(,[\\w\\s,]*)?=(?!=)`).test(bare);
  if (!names.every(isOwn)) return { fault: "name" };
  if (names.length > 0 || imports.some((name) => !SHARED_MODULES.includes(name))) return sure;

  const members = Array.from(bare.matchAll(MEMBER), (match) => languageOf(match, modules));
  if (members.includes("python") || /""\.join\(|\.find\(""/.test(bare)) return { fault: "name" };
  if (members.includes("javascript") || hasBareKey(code)) return sure;
  return {
    fault: "none",
    meaning: MEANS_ANOTHER_THING.test(withComments) ? "different" : undefined,
  };
}

/** The one language in which `owner.name` can work, if there is only one. */
function languageOf([, owner, name, call]: string[], modules: Scope): string | undefined {
  if (["json", "r", "recipes"].includes(owner) || /^\d+$/.test(owner)) return;
  if (Object.hasOwn(modules, owner)) {
    return name in (modules[owner] as object) ? undefined : "python";
  }
  if (!call) return "javascript";
  if (SHARED_METHODS.includes(name)) return;
  return PROTOTYPES.some((prototype) => name in prototype) ? "javascript" : "python";
}

/** `{size: 1}` or `{line}`. In Python, only `{value: ...}` with something else after it is useful. */
function hasBareKey(code: string): boolean {
  const bare = code.replace(STRING_OR_COMMENT, '""');
  return /\{\s*\w+\s*\}/.test(bare) ||
    bare.replace(/\bvalue\s*:(?!\s*value\s*[,}])/g, "").search(BARE_KEY) !== -1;
}
