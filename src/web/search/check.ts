import type { Note } from "../../base/errors.ts";

/** Find mistakes as the server starts, and not when the first visitor searches. */
export async function checkSearchSettings(
  config: string | undefined,
  note: Note,
): Promise<void> {
  if (config === undefined) return;
  await (await import("../../search/config.ts")).readSearchConfig(config);
  await (await import("../../scripting/plugins.ts")).loadPlugins(note);
}
