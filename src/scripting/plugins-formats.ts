import { InputError, messageOf, type Note } from "../base/errors.ts";
import { customFormats } from "../formats/read/custom.ts";
import type { CustomFormatName } from "../formats/read/reader.ts";
import { type InputFormat, loadPlugins } from "./plugins.ts";

/** Make plugins' input formats known to the readers, but for the `taken` names. Returns theirs. */
export async function registerInputFormats(
  taken: readonly string[],
  note: Note,
): Promise<CustomFormatName[]> {
  for (const { name: plugin, hooks } of await loadPlugins(note)) {
    for (const [name, format] of Object.entries(hooks.inputFormats ?? {})) {
      if (taken.includes(name)) continue;
      customFormats.set(name as CustomFormatName, {
        extensions: (format.extensions ?? []).map((end) => `${end}`.replace(".", "").toLowerCase()),
        read: (bytes) => checkedRecords(plugin, format, bytes),
      });
    }
  }
  return [...customFormats.keys()];
}

/** A failure counts as bad input, so that it names the file and `history` can skip the version. */
function* checkedRecords(plugin: string, format: InputFormat, bytes: Uint8Array): Iterable<object> {
  try {
    for (const record of format.read(bytes)) {
      if (typeof record === "object" && record !== null && !Array.isArray(record)) yield record;
      else throw new Error("it gave a record that is not an object");
    }
  } catch (error) {
    throw new InputError(`the plugin "${plugin}" cannot read it: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
