import { command, database, flag, many, option, repeated, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { ProgressBar } from "../cli/progress.ts";
import { note } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { FILE_FACTS } from "../loading/file-facts.ts";
import { insertFiles } from "../loading/insert-files.ts";

export default command({
  summary: "Store whole files in a table, a row for each",
  description: "Folders are searched to any depth, and - is standard input. By default the " +
    "columns are path, content and size, and path is the primary key.\n\n" +
    `A column may hold: ${FILE_FACTS.join(", ")}.`,
  examples: [
    "strata insert-files photos.db images holiday/",
    "strata insert-files notes.db notes *.md -c name -c body:content_text -c mtime_iso --pk name",
  ],
  args: {
    path: database,
    table: text,
    fileOrDir: many({ ...text, completes: "file" }, { required: true }),
  },
  options: {
    column: repeated(text, "A column, and what it holds", {
      aliases: ["-c"],
      label: "[NAME:]FACT",
    }),
    pk: repeated(text, "A column of the primary key", { label: "COLUMN" }),
    alter: flag("Add the columns that the table lacks"),
    replace: flag("Replace the row that has the same primary key"),
    upsert: flag("Update the row that has the same primary key"),
    name: option(text, "The name to store, such as for standard input"),
    text: flag("Store content_text in place of content"),
    encoding: option(text, "The encoding of the files, for content_text (default: utf-8)"),
    silent: flag("Show no progress bar", { aliases: ["-s"] }),
    ...connectionOptions,
  },
  async run({ path, table, fileOrDir, column, loadExtension, silent, ...options }) {
    const facts = column.map((word) => word.split(":").at(-1));
    const hasText = facts.length > 0 ? facts.includes("content_text") : options.text;
    if (!hasText) {
      const given = { "--text": options.text, "--encoding": options.encoding };
      noteUnused(given, "without a column of content_text");
    }
    if (!facts.includes("name") && !fileOrDir.includes("-")) {
      noteUnused({ "--name": options.name }, "without standard input or a column of name");
    }
    using bar = new ProgressBar("files", { silent });
    await withConnection(
      path,
      { loadExtension },
      (connection) =>
        insertFiles(connection, table, fileOrDir, {
          ...options,
          columns: column,
          note,
          progress: (done, total) => bar.update(done, total),
        }),
    );
  },
});
