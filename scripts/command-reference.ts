// deno task docs: write docs/commands.md from the commands' declarations.
import { commandHelp } from "../src/cli/help.ts";
import { catalog } from "../src/commands/catalog.ts";

export const REFERENCE_PAGE: URL = new URL("../docs/commands.md", import.meta.url);

const INTRODUCTION = `# Command reference

<!-- Made from the declarations in src/commands by \`deno task docs\`. Do not edit. -->

This page holds what \`strata COMMAND --help\` prints, for every command.

- When the first word is a database, the command is \`query\`: \`strata data.db "select 1"\`.
- Options may stand before, between or after the arguments. \`--\` ends them.
- Data goes to stdout. Notes, progress and errors go to stderr.
- The exit code is 0 for success, 1 for a failure and 2 for a wrong command line.
- Only a terminal gets colour, and not when \`NO_COLOR\` is set.`;

export async function commandReference(): Promise<string> {
  const contents: string[] = [];
  const sections: string[] = [];
  for (const [title, loaders] of Object.entries(catalog.groups)) {
    const links = Object.keys(loaders).map((name) => `[${name}](#${name.replace(" ", "-")})`);
    contents.push(`- **${title}**: ${links.join(", ")}`);
    for (const [name, load] of Object.entries(loaders)) {
      const help = commandHelp(name, (await load()).default);
      sections.push(`## ${name}\n\n\`\`\`text\n${help}\`\`\``);
    }
  }
  return [INTRODUCTION, "Commands by task:", contents.join("\n"), ...sections].join("\n\n") + "\n";
}

if (import.meta.main) Deno.writeTextFileSync(REFERENCE_PAGE, await commandReference());
