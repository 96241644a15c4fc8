import { StrataError } from "../../base/errors.ts";
import { didYouMean, excerpt } from "../../base/wording.ts";

/** A request that cannot be answered. Its message is shown to the visitor. */
export class PageError extends StrataError {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

/** `There is no table "x". Did you mean "y"?` */
export function noSuch(
  kind: string,
  name: string,
  choices: Iterable<string>,
  status = 404,
): PageError {
  const shown = excerpt(name);
  return new PageError(status, `There is no ${kind} "${shown}".${didYouMean(shown, choices)}`);
}
