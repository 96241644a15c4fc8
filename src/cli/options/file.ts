import type { RecordOptions } from "../../history/options.ts";
import { type Flags, givenFlags } from "./history.ts";

/** The options for a file that is not in git: its flags, over its history in the --config file. */
export async function optionsForFile(file: string, flags: Flags): Promise<RecordOptions> {
  if (flags.config === undefined) return givenFlags(flags);
  return (await import("./history-config.ts")).configuredFor(flags.config, flags, file);
}
