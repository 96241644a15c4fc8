import { StrataError } from "./errors.ts";

/** Start an error's message with where it happened, and keep its class. */
export function placed(error: unknown, place: string | undefined): unknown {
  if (error instanceof StrataError && place) error.message = `${place}: ${error.message}`;
  return error;
}
