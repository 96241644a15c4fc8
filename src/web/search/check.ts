import { type Note, UsageError } from "../../base/errors.ts";
import { tileSource } from "./maps.ts";

/** Find mistakes as the server starts, and not when the first visitor searches. */
export async function checkSearchSettings(
  config: string | undefined,
  tileUrl: string | undefined,
  note: Note,
): Promise<void> {
  if (tileUrl !== undefined && tileSource(tileUrl) === undefined) {
    throw new UsageError("--tile-url must be an http or https URL with {z}, {x} and {y} in it.");
  }
  if (config === undefined) return;
  await (await import("../../search/config.ts")).readSearchConfig(config);
  await (await import("../../scripting/plugins.ts")).loadPlugins(note);
}
