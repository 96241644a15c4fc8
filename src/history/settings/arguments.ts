// Decisions spelled out, as a command line or a config file.
import { shellWord } from "../../base/wording.ts";
import { DEFAULT_NAMESPACE } from "../names.ts";
import { type Decisions, inEffect } from "./decisions.ts";

/** A list's option names one of its values. */
const SINGULAR: Record<string, string> = {
  ids: "id",
  types: "type",
  renames: "rename",
  numbers: "number",
};

function namedValues(decisions: Decisions): [name: string, value: unknown][] {
  return Object.entries(inEffect(decisions)).map(([key, value]) => [
    SINGULAR[key] ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
    value,
  ]);
}

/** The words of `strata history` that make these decisions. */
export function asArguments(decisions: Decisions): string[] {
  return namedValues(decisions).flatMap(([name, value]) => {
    if (value === true) return [`--${name}`];
    const uses = Array.isArray(value) ? value : [value];
    return uses.flatMap((use) => [`--${name}`, ...[use].flat().map(visible)]);
  });
}

/** The same, ready to be pasted into a shell. */
export function asFlags(decisions: Decisions): string {
  return asArguments(decisions).map(shellWord).join(" ");
}

/** One history of a config file. */
export interface ConfiguredHistory extends Decisions {
  namespace?: string;
  file?: string;
}

/** The text of a strata.yaml. Its keys are the options' names. */
export function configText(histories: readonly ConfiguredHistory[]): string {
  const lines = histories.flatMap(({ namespace = DEFAULT_NAMESPACE, file, ...decisions }) => [
    `  ${yamlValue(namespace)}:`,
    ...file === undefined ? [] : [`    file: ${yamlValue(file || ".")}`],
    ...namedValues(decisions).map(([name, value]) => `    ${name}: ${yamlValue(value)}`),
  ]);
  return ["histories:", ...lines, ""].join("\n");
}

export function yamlValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(yamlValue).join(", ")}]`;
  const isPlain = typeof value === "string" && /^[a-z_]([\w./ -]*[\w./-])?$/i.test(value) &&
    !/^(true|false|null|yes|no|on|off|y|n)$/i.test(value);
  return isPlain ? value : JSON.stringify(value);
}

function visible(word: unknown): string {
  return word === "\t" ? "\\t" : `${word}`;
}
