// What the commands that create tables, columns and views share.
import { UsageError } from "../../base/errors.ts";
import { AlreadyExistsError } from "../../tables/errors.ts";
import { FOREIGN_KEY_ACTIONS } from "../../tables/create/foreign-key-spec.ts";
import type { ForeignKeyAction } from "../../tables/introspect.ts";
import type { Kind } from "../command.ts";

const ACTION_WORDS = FOREIGN_KEY_ACTIONS.map((action) => action.toLowerCase().replace(" ", "-"));

/** `cascade`, or `set-null` or `"SET NULL"`. */
export const foreignKeyAction: Kind<ForeignKeyAction> = {
  label: "ACTION",
  arity: 1,
  choices: ACTION_WORDS,
  parse([word]) {
    const index = ACTION_WORDS.indexOf(word.toLowerCase().replace(/[ _]/, "-"));
    if (index !== -1) return FOREIGN_KEY_ACTIONS[index];
    throw new UsageError(`'${word}' is not one of ${ACTION_WORDS.join(", ")}.`);
  },
};

/** Run `create`; if the name is taken, say which option would have helped. */
export function explainExisting({ replace }: { replace: boolean }, create: () => void): void {
  try {
    create();
  } catch (error) {
    if (error instanceof AlreadyExistsError && !replace) {
      error.message += " Use --replace to delete and replace it.";
    }
    throw error;
  }
}
