// deno task docs: write docs/commands.md from the commands' declarations.
import type { Command, Option } from "../src/cli/command.ts";
import { descriptionHelp, optionsHelp, usageLine } from "../src/cli/help.ts";
import { connectionOptions } from "../src/cli/options/connection.ts";
import {
  configurableOptions,
  decodeOptions,
  gitOptions,
  itemOptions,
  recordOptions,
} from "../src/cli/options/history.ts";
import { inputOptions } from "../src/cli/options/input.ts";
import { insertOptions } from "../src/cli/options/insert.ts";
import { languageOptions } from "../src/cli/options/language.ts";
import { outputOptions } from "../src/cli/options/output.ts";
import { csvOptions, readOptions } from "../src/cli/options/read.ts";
import { requestOptions } from "../src/cli/options/scrape.ts";
import { optionsOf } from "../src/cli/parse.ts";
import { catalog } from "../src/commands/catalog.ts";

export const REFERENCE_PAGE: URL = new URL("../docs/commands.md", import.meta.url);

const INTRODUCTION = `# Command reference

<!-- Made from the declarations in src/commands by \`deno task docs\`. Do not edit. -->

Options that several commands share are [listed once](#shared-options). \`strata COMMAND --help\` prints
all of one command's options together.

- When the first word is a database, the command is \`query\`: \`strata data.db "select 1"\`.
- Options may stand before, between or after the arguments. \`--\` ends them.
- Data goes to stdout. Notes, progress and errors go to stderr.
- The exit code is 0 for success, 1 for a failure and 2 for a wrong command line.
- Only a terminal gets colour, and not when \`NO_COLOR\` is set.`;

type Options = Record<string, Option<unknown>>;

/** The declared groups nest, so an option belongs to the first one here that has it. */
const DECLARED_GROUPS: Record<string, Options> = {
  Connection: connectionOptions,
  Output: outputOptions,
  CSV: csvOptions,
  Reading: readOptions,
  Language: languageOptions,
  Item: itemOptions,
  Decoding: decodeOptions,
  Git: gitOptions,
  Version: configurableOptions,
  Recording: recordOptions,
  Input: inputOptions,
  Table: insertOptions,
  Request: requestOptions,
};

function pick(options: Options, keep: (option: Option<unknown>) => boolean): Options {
  return Object.fromEntries(Object.entries(options).filter(([, option]) => keep(option)));
}

function without(options: Options, others: Options): Options {
  return pick(options, (option) => !Object.values(others).includes(option));
}

const size = (options: Options): number => Object.keys(options).length;
const fenced = (language: string, text: string): string => `\`\`\`${language}\n${text}\n\`\`\``;
const link = (text: string, heading: string): string =>
  `[${text}](#${heading.toLowerCase().replaceAll(" ", "-")})`;

const GROUPS: [string, Options][] = Object.entries(DECLARED_GROUPS).map(([title, options], i) => [
  title,
  Object.values(DECLARED_GROUPS).slice(0, i).reduce(without, pick(options, (o) => !o.hidden)),
]);

/** A command refers to each group of which it has more than half, and names what it lacks. */
function commandSection(name: string, command: Command): string {
  let own = pick(command.options ?? {}, (option) => !option.hidden);
  const references: string[] = [];
  for (const [title, group] of GROUPS) {
    const lacking = without(group, own);
    if (size(lacking) * 2 >= size(group)) continue;
    own = without(own, group);
    const names = optionsOf({ options: lacking }).map(({ long }) => `\`${long}\``).join(", ");
    references.push(link(title, `${title} options`) + (names && ` (not ${names})`));
  }
  const usage = usageLine(name, command).replace(/^Usage: | \[OPTIONS\]/g, "");
  const help = [usage, descriptionHelp(command), optionsHelp(own)].filter(Boolean).join("\n\n");
  return [
    `## ${name}`,
    fenced("text", help),
    references.length > 0 && `Also: ${references.join(", ")}.`,
    fenced("sh", command.examples.join("\n")),
  ].filter(Boolean).join("\n\n");
}

export async function commandReference(): Promise<string> {
  const contents: string[] = [];
  const sections: string[] = [];
  for (const [title, loaders] of Object.entries(catalog.groups)) {
    const links = Object.keys(loaders).map((name) => link(name, name));
    contents.push(`- **${title}**: ${links.join(", ")}`);
    for (const [name, load] of Object.entries(loaders)) {
      sections.push(commandSection(name, (await load()).default));
    }
  }
  // With no indent, as `deno fmt` would leave a block whose every line has one.
  const shared = GROUPS.map(([title, options]) =>
    `### ${title} options\n\n${fenced("text", optionsHelp(options).replace(/^ {2}/gm, ""))}`
  );
  const byTask = ["Commands by task:", contents.join("\n")];
  return [INTRODUCTION, ...byTask, ...sections, "## Shared options", ...shared].join("\n\n") + "\n";
}

if (import.meta.main) Deno.writeTextFileSync(REFERENCE_PAGE, await commandReference());
