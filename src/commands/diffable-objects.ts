import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { command, existingFile, filePath, flag, option } from "../cli/command.ts";
import { stdoutSink } from "../cli/options/output.ts";
import { writeObjects } from "../diffable/objects.ts";
import { PendingFile } from "../formats/write/file.ts";

export default command({
  summary: "Print the rows of a dumped .ndjson file as JSON objects",
  description: "The column names come from the .metadata.json file beside it.",
  examples: ["strata diffable objects backup/orders.ndjson --array -o orders.json"],
  args: { file: existingFile },
  options: {
    output: option(filePath, "Write to this file", { aliases: ["-o"] }),
    array: flag("Print one JSON array, not an object per line"),
  },
  async run({ file, output = "-", array }) {
    if (
      output !== "-" && statOrNull(output)?.isFile &&
      Deno.realPathSync(output) === Deno.realPathSync(file)
    ) {
      throw new UsageError(`--output would replace the dumped rows in ${file}. Name another file.`);
    }
    using target = output === "-" ? undefined : new PendingFile(output);
    await writeObjects(file, target?.write ?? stdoutSink(), { array });
    target?.commit();
  },
});
