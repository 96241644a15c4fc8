// The options of every command that runs users' code.
import { UsageError } from "../../base/errors.ts";
import type { LanguageChoice } from "../../scripting/language.ts";
import { flag, type Parsed } from "../command.ts";
import { launchedAs } from "../launch.ts";

/** The tools whose users write Python. */
const PYTHON_TOOLS = ["sqlite-utils", "git-history"];

export const languageOptions = {
  python: flag("The code is Python"),
  js: flag("The code is JavaScript"),
};

export type LanguageValues = Partial<Parsed<typeof languageOptions>>;

/** @param hasCode whether the command line has any code for the options to apply to */
export function languageOf({ python, js }: LanguageValues, hasCode = true): LanguageChoice {
  if (python && js) throw new UsageError("Use --python or --js, not both.");
  if ((python || js) && !hasCode) {
    throw new UsageError(`${python ? "--python" : "--js"} is for code, and none is given.`);
  }
  return {
    language: python ? "python" : js ? "javascript" : undefined,
    usualLanguage: PYTHON_TOOLS.includes(launchedAs()) ? "python" : "javascript",
  };
}
