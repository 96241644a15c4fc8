// The keys of a history's `scrape:` in strata.yaml, which are also options of `init`.
import { UsageError } from "../../base/errors.ts";
import { decimal, integer, type Kind, option, repeated, text, toggle } from "../command.ts";

function within(kind: Kind<number>, least: number, most: number): Kind<number> {
  return {
    ...kind,
    parse(words) {
      const value = kind.parse(words);
      if (value >= least && value <= most) return value;
      throw new UsageError(`'${words[0]}' is not from ${least} to ${most}.`);
    },
  };
}

export const requestOptions = {
  headers: repeated(text, "A header to send; ${NAME} in it is an environment variable", {
    name: "header",
    aliases: ["-H"],
    label: "'NAME: VALUE'",
  }),
  timeout: option(within(decimal, 0.01, 86400), "How long one try may take, if not 60", {
    label: "SECONDS",
  }),
  retries: option(within(integer, 0, 100), "How often to try again, if not 3"),
  redact: toggle("Write *** where the answer repeats a variable's value"),
};

export const scrapeKeys = { url: option(text, "Where the file comes from"), ...requestOptions };
