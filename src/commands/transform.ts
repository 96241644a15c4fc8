import { UsageError } from "../base/errors.ts";
import {
  choice,
  command,
  existingDatabase,
  flag,
  repeated,
  text,
  toggle,
  tuple,
} from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { forKnownColumns } from "../cli/options/known-columns.ts";
import { note, print } from "../cli/streams.ts";
import { columnNames, findName, requireColumns, requireTable } from "../tables/introspect.ts";
import { transform, type TransformOptions, transformSql } from "../tables/transform/transform.ts";

const column = { label: "COLUMN" };

export default command({
  summary: "Rename, drop, retype or reorder columns, and change keys and constraints",
  description: "Everything else stays as it is: rowids, constraints, indexes, triggers, views, " +
    "full-text indexes and other tables' foreign keys. If something cannot be kept, the command " +
    "names it and changes nothing.",
  examples: [
    "strata transform shop.db orders --rename qty quantity --drop legacy_code",
    "strata transform shop.db orders --type total real --not-null total --pk id",
  ],
  args: { path: existingDatabase, table: text },
  options: {
    type: repeated(
      tuple(text, choice("INTEGER", "TEXT", "FLOAT", "REAL", "BLOB", "ANY")),
      "Give a column the type INTEGER, TEXT, FLOAT, REAL, BLOB or ANY",
      { label: "COLUMN TYPE" },
    ),
    drop: repeated(text, "Remove a column", column),
    rename: repeated(tuple(text, text), "Give a column a new name", { label: "OLD NEW" }),
    columnOrder: repeated(text, "Put these columns first", { ...column, aliases: ["-o"] }),
    notNull: repeated(text, "Forbid nulls in a column", column),
    notNullFalse: repeated(text, "Allow nulls in a column", column),
    pk: repeated(text, "The new primary key; a new name becomes a column of the rowids", column),
    pkNone: flag("Remove the primary key"),
    default: repeated(tuple(text, text), "Give a column a default", { label: "COLUMN VALUE" }),
    defaultNone: repeated(text, "Remove a column's default", column),
    addForeignKey: repeated(tuple(text, text, text), "Make a column refer to another table", {
      label: "COLUMN TABLE OTHER_COLUMN",
    }),
    dropForeignKey: repeated(text, "Remove the foreign keys of a column", column),
    strict: toggle("Make the table STRICT, or not"),
    sql: flag("Print the SQL, and change nothing"),
    ...connectionOptions,
  },
  async run({ path, table, ...given }) {
    if (given.pkNone && given.pk.length > 0) {
      throw new UsageError("--pk and --pk-none cannot be used together.");
    }
    using connection = await openConnection(path, given);
    const columns = columnNames(connection, requireTable(connection, table));
    // On a second run, `--drop a --rename b a` would drop what the first run kept.
    const replacements = given.rename.filter(([, to]) => findName(to, given.drop) !== undefined);
    requireColumns(connection, table, replacements.map(([from]) => from));
    const rename = forKnownColumns("--rename", given.rename, columns);
    const names = [...columns, ...rename.map(([, name]) => name), ...given.pk];
    const each = <T>(names: string[], value: T): [string, T][] =>
      names.map((name) => [name, value]);
    const options: TransformOptions = {
      types: forKnownColumns("--type", given.type, names),
      drop: forKnownColumns("--drop", given.drop, columns),
      rename,
      columnOrder: forKnownColumns("--column-order", given.columnOrder, names),
      notNull: [...each(given.notNull, true), ...each(given.notNullFalse, false)],
      pk: given.pkNone ? null : given.pk.length > 0 ? given.pk : undefined,
      defaults: [...given.default, ...each(given.defaultNone, null)],
      addForeignKeys: given.addForeignKey,
      dropForeignKeys: given.dropForeignKey,
      strict: given.strict,
      note,
    };
    if (!given.sql) return transform(connection, table, options);
    for (const statement of transformSql(connection, table, options)) print(statement);
  },
});
