import { toPlain } from "../../base/plain.ts";
import type { Sink } from "../../formats/write/output-buffer.ts";
import type { RowWriter } from "../../formats/write/row-writer.ts";
import { loadPlugins, type OutputFormat, pluginFailure } from "../../scripting/plugins.ts";
import { ClosedPipe, note } from "../streams.ts";

const encoder = new TextEncoder();

/** The writer of a plugin's output format, if any has one of that name. */
export async function pluginWriter(
  name: string,
  sink: Sink,
  columns: readonly string[],
): Promise<RowWriter | undefined> {
  const plugin = (await loadPlugins(note))
    .findLast(({ hooks }) => Object.hasOwn(hooks.outputFormats ?? {}, name));
  return plugin && adapt(plugin.name, plugin.hooks.outputFormats![name], sink, columns);
}

function adapt(
  plugin: string,
  format: OutputFormat,
  sink: Sink,
  columns: readonly string[],
): RowWriter {
  const fail = (error: unknown): never => {
    throw error instanceof ClosedPipe ? error : pluginFailure(plugin, error);
  };
  const attempt = <T>(call: () => T): T => {
    try {
      return call();
    } catch (error) {
      return fail(error);
    }
  };
  const writer = attempt(() =>
    format(columns, (data) => sink(typeof data === "string" ? encoder.encode(data) : data))
  );
  return {
    write: (row) => attempt(() => writer.write(row.map(toPlain))),
    end: () => Promise.try(() => writer.end?.()).catch(fail),
  };
}
