/** A failure that the user can act on. Its message is shown as it is, with no stack trace. */
export class StrataError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** The command line, or a call's options, make no sense. Commands exit with 2. */
export class UsageError extends StrataError {}

/** The data cannot be read as it is. The message names the cause and, if known, the line. */
export class InputError extends StrataError {}

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Receives one line for the user: a guess that was made, or a warning. */
export type Note = (message: string) => void;
