// Settles whether users' code is JavaScript or Python, without running it.
import { type Note, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { type Fault, readAsJavaScript } from "./javascript-signs.ts";

export type Language = "javascript" | "python";

/** What the user has said about the language of their code. */
export interface LanguageChoice {
  /** The code is in this language, whatever it looks like. */
  language?: Language;
  /** The language of code that could be either. Default: JavaScript. */
  usualLanguage?: Language;
}

export interface Code {
  code: string;
  imports: readonly string[];
  /** The name under which it is given its input. A script has none. */
  parameter?: string;
  /** The file that a script came from. */
  path?: string;
}

export interface Program extends Code {
  language: Language;
  /** For errors: the option to try, if the code may have been meant in the other language. */
  advice: string;
}

type Settings = LanguageChoice & { note?: Note };

const FILE_NAME = /^[^\n]*\.([cm]?[jt]s|py)$/;
const SEVERITY: Record<Fault, number> = { none: 0, name: 1, syntax: 2 };
const WORDING = {
  javascript: { name: "JavaScript", option: "--js", other: "python" },
  python: { name: "Python", option: "--python", other: "javascript" },
} as const;

/** @param source a script, or the path of one, whose extension then tells its language */
export async function settleScript(
  source: string,
  imports: readonly string[],
  settings: Settings,
): Promise<Program> {
  if (!FILE_NAME.test(source)) return await settleLanguage({ code: source, imports }, settings);
  if (!statOrNull(source)) throw new StrataError(`File not found: ${source}`);
  const language = settings.language ?? (source.endsWith(".py") ? "python" : "javascript");
  const code = Deno.readTextFileSync(source).replace(/^\ufeff/, "");
  return { code, imports, path: source, language, advice: "" };
}

export async function settleLanguage(code: Code, settings: Settings): Promise<Program> {
  const { language: given, usualLanguage: usual = "javascript", note } = settings;
  if (given) return { ...code, language: given, advice: "" };
  const { fault, isOnlyJavaScript, meaning } = await readAsJavaScript(code);
  // Such as a recipe alone, which this way needs no Python.
  if (meaning === "same") return { ...code, language: "javascript", advice: "" };
  const isSettled = isOnlyJavaScript || usual === "javascript" && fault === "none";
  const language = isSettled ? "javascript" : await lessFaulty(code, fault, usual);
  const { name, option, other } = WORDING[language];
  if (language !== usual) {
    note?.(`the code is not ${WORDING[other].name}, so it runs as ${name}. ${option} says so.`);
  } else if (language === "javascript" && meaning === "different") {
    note?.(
      "the code runs as JavaScript, and means something else in Python. Add --python or --js.",
    );
  }
  const isSure = isOnlyJavaScript || language !== usual ||
    language === "python" && fault !== "none";
  const advice = `It ran as ${name}; for ${WORDING[other].name}, add ${WORDING[other].option}.`;
  return { ...code, language, advice: isSure ? "" : advice };
}

async function lessFaulty(code: Code, inJavaScript: Fault, usual: Language): Promise<Language> {
  const { PythonSession } = await import("./python/session.ts");
  const { NoPythonError } = await import("./python/process.ts");
  try {
    const python = await PythonSession.open(code);
    const { fault } = python.define<{ fault: Fault }>("check", code, "Could not compile code");
    if (fault !== inJavaScript) {
      return SEVERITY[fault] < SEVERITY[inJavaScript] ? "python" : "javascript";
    }
    // Broken in both: the error should come from the language that it was meant in.
    if (fault === "syntax" && /^\s*(def |from \S+ import )/m.test(code.code)) return "python";
    return fault === "syntax" && /=>|\bfunction\b/.test(code.code) ? "javascript" : usual;
  } catch (error) {
    if (error instanceof NoPythonError) error.message += "\nIf the code is JavaScript, add --js.";
    throw error;
  }
}
