// Requests to the Python process. Each names a method of Session in helper/strata_main.py.
import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import type { Value } from "../../base/value.ts";
import { loadProseDates } from "../../formats/dates.ts";
import { createRecipes, type DateRecipeOptions, DayFirstError } from "../recipes.ts";
import type { Recipes, RecipeSettings } from "../recipes.ts";
import { PythonProcess } from "./process.ts";
import { decodeValues, encodeValues } from "./values.ts";

interface Failure {
  kind: "syntax" | "exception" | "refusal";
  message: string;
  trace?: string;
}

interface DateQuestion {
  recipe: "parsedate" | "parsedatetime";
  text: string;
  options: DateRecipeOptions;
}

interface Header {
  failure?: Failure;
  hasBytes: boolean;
  /** Comes before the reply, while the code works on the value at `position`. */
  question?: DateQuestion;
  position: number;
}

export interface Reply<Fields = unknown> {
  fields: Fields;
  /** The results as a JSON array. After a failure, those that came before it. */
  json: Uint8Array;
  hasBytes: boolean;
  results(): Value[];
  failure?: StrataError;
}

/** Users' Python raised an exception, or gave what cannot be stored. `stack` is its traceback. */
export class PythonError extends InputError {
  readonly isSyntax: boolean;

  constructor({ kind, message, trace }: Failure) {
    super(kind === "exception" ? `the code raised ${message}` : message);
    this.isSyntax = kind === "syntax";
    this.stack = trace ?? message;
  }
}

/** Python for one piece of code. */
export class PythonSession {
  readonly #process: PythonProcess;
  readonly #recipes: Recipes[];

  /** @param columns the recipes' settings, for values that come from each column in turn */
  static async open(
    { code, imports }: { code: string; imports: readonly string[] },
    columns: RecipeSettings[] = [{}],
  ): Promise<PythonSession> {
    const mayReadDates = code.includes("parsedate") || imports.length > 0 && /\br\b/.test(code);
    const [process] = await Promise.all([PythonProcess.shared(), mayReadDates && loadProseDates()]);
    return new PythonSession(process, columns);
  }

  private constructor(process: PythonProcess, columns: RecipeSettings[]) {
    this.#process = process;
    this.#recipes = columns.map((settings) => createRecipes(settings));
  }

  /** A failure of the user's code is part of the reply. */
  request<Fields>(method: string, fields: object, input?: Value[] | Uint8Array): Reply<Fields> {
    const python = this.#process;
    const { bytesKey } = python;
    python.send(
      { method, ...fields },
      Array.isArray(input) ? encodeValues(input, bytesKey) : input,
    );
    // The code may catch this one, but the dates before it have still been misread.
    let misread: { error: DayFirstError; position: number } | undefined;
    while (true) {
      const { header, payload } = python.receive<Header & Fields>();
      const { question, position, failure, hasBytes } = header;
      if (question) {
        const { date, error } = this.#readDate(question, position);
        if (error instanceof DayFirstError) misread ??= { error, position };
        python.send(error ? { error: messageOf(error) } : { date });
        continue;
      }
      return {
        fields: header,
        json: payload,
        hasBytes,
        results: () =>
          decodeValues(payload, hasBytes ? bytesKey : undefined).slice(0, misread?.position),
        failure: misread?.error ?? (failure && new PythonError(failure)),
      };
    }
  }

  /** Compile or run the code itself. `what` is how an error refers to it. */
  define<Fields>(method: string, fields: object, what: string): Fields {
    const { failure, fields: defined } = this.request<Fields>(method, fields);
    if (!failure) return defined;
    const isSyntax = failure instanceof PythonError && failure.isSyntax;
    const reason = isSyntax ? `it is not valid Python: ${failure.message}` : failure.message;
    throw new StrataError(`${what}: ${reason}`, { cause: failure });
  }

  #readDate(
    { recipe, text, options }: DateQuestion,
    position: number,
  ): { date?: string | null; error?: unknown } {
    try {
      return { date: this.#recipes[position % this.#recipes.length][recipe](text, options) };
    } catch (error) {
      return { error };
    }
  }
}
