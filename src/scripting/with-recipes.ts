// Users' code with the recipes in scope.
import type { RecipeSettings } from "./recipes.ts";
import { compileSnippet, type Scope, type Snippet } from "./snippet.ts";

export const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/.source;
const RECIPE_CALL = new RegExp(
  `\\.(?:parsedate|parsedatetime|jsonsplit)\\((?:${STRING}|[^()"']|\\((?:${STRING}|[^()"'])*\\))*\\)`,
  "g",
);
const KEYWORD_ARGUMENT = new RegExp(`${STRING}|,\\s*(\\w+)\\s*=\\s*(${STRING}|[\\w.]+)`, "g");
const PYTHON_WORDS = new Map(Object.entries({
  True: "true",
  False: "false",
  None: "null",
  int: '"int"',
  float: '"float"',
  str: '"str"',
}));

/**
 * {@link compileSnippet} with the recipes as `r` and `recipes`, loaded only if the code names
 * them. Their calls may use Python's keyword arguments: `r.parsedate(value, dayfirst=True)`.
 */
export async function compileWithRecipes(
  code: string,
  parameters: string[],
  scope: Scope = {},
  settings: RecipeSettings = {},
): Promise<Snippet> {
  if (!/\b(parsedate|parsedatetime|jsonsplit)\b/.test(code)) {
    return compileSnippet(code, parameters, scope);
  }
  const recipes = (await import("./recipes.ts")).createRecipes(settings);
  if (code.includes("parsedate")) await (await import("../formats/dates.ts")).loadProseDates();
  // Code may give either name a meaning of its own.
  const names = ["r", "recipes"]
    .filter((name) => !new RegExp(`\\b(const|let|var|function)\\s+${name}\\b`).test(code));
  const recipeScope = Object.fromEntries(names.map((name) => [name, recipes]));
  return compileSnippet(withoutKeywordArguments(code), parameters, { ...recipeScope, ...scope });
}

export function withoutKeywordArguments(code: string): string {
  return code.replace(RECIPE_CALL, (call) =>
    call.replace(
      KEYWORD_ARGUMENT,
      (whole, name, value) => name ? `, {${name}: ${PYTHON_WORDS.get(value) ?? value}}` : whole,
    ));
}
