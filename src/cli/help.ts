import type { Catalog } from "./catalog.ts";
import type { Command } from "./command.ts";
import { argumentsOf, type NamedOption, optionsOf } from "./parse.ts";
import { useColor, writeOut } from "./streams.ts";

const WIDTH = 80;
const WIDEST_TERM = 30;
const HELP_ENTRY: [string, string] = ["-h, --help", "Show this message and exit"];

/** Print help, with bold headings where the terminal and NO_COLOR allow. */
export function showHelp(help: string): void {
  writeOut(useColor() ? help.replace(/^[A-Z][\w ]*:/gm, "\x1b[1m$&\x1b[22m") : help);
}

export function usageLine(name: string, command: Command): string {
  const args = argumentsOf(command).map(({ name, required, many }) =>
    (required ? name : `[${name}]`) + (many ? "..." : "")
  );
  return ["Usage: strata", name, "[OPTIONS]", ...args].join(" ");
}

export function commandHelp(name: string, command: Command): string {
  const options = definitions([...optionEntries(command.options), HELP_ENTRY]);
  return [
    usageLine(name, command),
    indent(descriptionHelp(command), 2),
    "Examples:\n" + indent(command.examples.join("\n"), 2),
    "Options:\n" + options,
  ].join("\n\n") + "\n";
}

export function descriptionHelp(command: Command): string {
  const paragraphs = [command.summary, ...command.description?.split(/\n\s*\n/) ?? []];
  return paragraphs.map((paragraph) => wrap(paragraph, WIDTH - 2).join("\n")).join("\n\n");
}

export function optionsHelp(options: Command["options"]): string {
  return definitions(optionEntries(options));
}

/** The commands whose names start with `prefix`, by task. */
export async function overviewHelp(catalog: Catalog, prefix = ""): Promise<string> {
  const sections = [
    `Usage: strata ${prefix}COMMAND [ARGS]...`,
    "  Turn data files, and their whole git history, into SQLite.\n" +
    "  Commands for interacting with a SQLite database follow those for history.",
  ];
  for (const [title, loaders] of Object.entries(catalog.groups)) {
    const entries = await Promise.all(
      Object.entries(loaders).filter(([name]) => name.startsWith(prefix)).map(
        async ([name, load]): Promise<[string, string]> => [name, (await load()).default.summary],
      ),
    );
    if (entries.length > 0) sections.push(`${title}:\n${definitions(entries, 20)}`);
  }
  sections.push(
    "Options:\n" + definitions([["--version", "Show the version and exit"], HELP_ENTRY], 20),
  );
  sections.push("Run 'strata COMMAND --help' for a command's options and examples.");
  return sections.join("\n\n") + "\n";
}

function optionEntries(options: Command["options"]): [string, string][] {
  return optionsOf({ options }).filter((option) => !option.hidden).map(optionEntry);
}

function optionEntry(option: NamedOption): [string, string] {
  const term = option.spellings.join(", ") + (option.negation ? ` / ${option.negation}` : "") +
    (option.kind ? ` ${option.label ?? option.kind.label}` : "");
  const remarks = [
    option.required && "[required]",
    option.repeats && "[repeatable]",
    option.fallback !== undefined && `[default: ${option.fallback}]`,
  ];
  return [term, [option.help, ...remarks].filter(Boolean).join(" ")];
}

function definitions(entries: [string, string][], leastWidth = 0): string {
  const fitting = entries.map(([term]) => term.length).filter((length) => length <= WIDEST_TERM);
  const column = Math.max(leastWidth, ...fitting) + 4;
  return entries.map(([term, meaning]) => {
    const text = indent(wrap(meaning, WIDTH - column).join("\n"), column);
    return term.length > WIDEST_TERM ? `  ${term}\n${text}` : `  ${term}` +
      text.slice(term.length + 2);
  }).join("\n");
}

function indent(text: string, spaces: number): string {
  return text.replace(/^(?=.)/gm, " ".repeat(spaces));
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.trim().split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += " " + word;
    else lines.push(word);
  }
  return lines;
}
