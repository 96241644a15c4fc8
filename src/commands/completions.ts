import { printable } from "../base/wording.ts";
import { type Catalog, withPlugins } from "../cli/catalog.ts";
import { choice, type Command, command, repeated, text } from "../cli/command.ts";
import bash from "../cli/completions/strata.bash" with { type: "text" };
import fish from "../cli/completions/strata.fish" with { type: "text" };
import zsh from "../cli/completions/strata.zsh" with { type: "text" };
import { writeOut } from "../cli/streams.ts";
import { suggest, type Suggestions } from "../cli/suggest.ts";

/** It completes the catalog that lists it. */
export default (catalog: Catalog): Command =>
  command({
    summary: "Print the tab completion script for bash, zsh or fish",
    description: `SHELL is bash, zsh or fish. The script completes commands, options, their values
    and the names of tables. It asks the executable each time, so it never needs to be made again.`,
    examples: [
      "strata completions bash > ~/.local/share/bash-completion/completions/strata",
      "strata completions zsh > ~/.zfunc/_strata",
      "strata completions fish > ~/.config/fish/completions/strata.fish",
    ],
    args: { shell: choice("bash", "zsh", "fish") },
    options: {
      word: repeated(text, "A word of the line to complete; the last is unfinished", {
        hidden: true,
      }),
    },
    async run({ shell, word: words }) {
      const current = words.pop();
      if (current === undefined) writeOut({ bash, zsh, fish }[shell]);
      else writeOut(reply(await suggest(await withPlugins(catalog), words, current)));
    },
  });

/** What saved scripts read: `file`, `folder`, or `words` and then `word<TAB>description` lines. */
function reply(suggestions: Suggestions): string {
  if (typeof suggestions === "string") return `${suggestions}\n`;
  const lines = suggestions
    .filter(([word]) => printable(word) === word && !/[\t\n]/.test(word))
    .map(([word, about]) => about ? `${word}\t${about.replace(/\s+/g, " ")}` : word);
  return ["words", ...lines].join("\n") + "\n";
}
