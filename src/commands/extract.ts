import { command, existingDatabase, many, option, repeated, text, tuple } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { forKnownColumns } from "../cli/options/known-columns.ts";
import { extract } from "../tables/extract/extract.ts";

export default command({
  summary: "Move columns into a lookup table, and leave a foreign key in their place",
  description: "Each distinct value is stored once. A row whose extracted columns are all null " +
    "gets a null key. A lookup table that exists is added to, so several columns can share one. " +
    "A column that is renamed to the lookup table's key (id, in a new one) supplies the keys.",
  examples: [
    "strata extract city.db trees species",
    "strata extract city.db trees common latin --table species --rename common name",
  ],
  args: { path: existingDatabase, table: text, columns: many(text, { required: true }) },
  options: {
    lookup: option(text, "The lookup table (default: the columns' names)", {
      name: "table",
      label: "NAME",
    }),
    fkColumn: option(text, "The foreign key column (default: the lookup table's name and _id)", {
      label: "NAME",
    }),
    rename: repeated(tuple(text, text), "A column's name in the lookup table", {
      label: "OLD NEW",
    }),
    ...connectionOptions,
  },
  async run({ path, table, columns, lookup, fkColumn, rename, ...settings }) {
    using connection = await openConnection(path, settings);
    rename = forKnownColumns("--rename", rename, columns, "extracted column");
    extract(connection, table, columns, { table: lookup, fkColumn, rename });
  },
});
