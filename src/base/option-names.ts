// JavaScript has no compiler to catch a misspelt option, which would then be passed over in silence.
import { UsageError } from "./errors.ts";
import { didYouMean } from "./wording.ts";

type Words<Text> = Text extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : Text;

/** Makes the compiler name each option that the lists leave out. */
type Complete<Options, Lists extends readonly string[]> =
  [Exclude<keyof Options, Words<Lists[number]>>] extends [never] ? unknown
    : { missing: Exclude<keyof Options, Words<Lists[number]>> };

/** Returns the options as they are, or throws if one has an unknown name. */
export type OptionCheck = <Given extends object | undefined>(options: Given) => Given;

/** `optionNames<IndexOptions>()("name unique")`: lists of names, separated by spaces. */
export function optionNames<Options>(): <const Lists extends readonly string[]>(
  ...lists: Lists & Complete<Options, Lists>
) => OptionCheck {
  return (...lists) => {
    const names = new Set(lists.join(" ").split(" "));
    return (options) => {
      if (typeof options === "string") {
        throw new UsageError(`Options are an object, not "${options}".`);
      }
      for (const [name, value] of Object.entries(options ?? {})) {
        if (names.has(name) || value === undefined) continue;
        const hint = didYouMean(name.replaceAll("_", ""), names) ||
          ` The options are ${[...names].sort().join(", ")}.`;
        throw new UsageError(`There is no option "${name}".${hint}`);
      }
      return options;
    };
  };
}
