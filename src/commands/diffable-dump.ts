import { StrataError } from "../base/errors.ts";
import {
  command,
  existingDatabase,
  flag,
  folderPath,
  many,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { dumpFolder } from "../diffable/dump.ts";

export default command({
  summary: "Write tables as text files, in which one changed row is one changed line",
  examples: [
    "strata diffable dump shop.db backup/ --all --exclude sessions",
    "strata diffable dump shop.db backup/ orders customers",
  ],
  args: { path: existingDatabase, folder: folderPath, tables: many(text) },
  options: {
    all: flag("Dump every table and view"),
    exclude: repeated(text, "Leave out this table or view", { label: "TABLE" }),
    ...connectionOptions,
  },
  async run({ path, folder, tables, all, exclude, ...options }) {
    if (!all && tables.length === 0) throw new StrataError("Name some tables, or give --all.");
    if (all) noteUnused({ "naming tables": tables }, "with --all");
    using connection = await openConnection(path, { ...options, readonly: true });
    dumpFolder(connection, folder, { tables: all ? undefined : tables, exclude, note });
  },
});
