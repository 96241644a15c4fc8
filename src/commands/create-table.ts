import { StrataError, UsageError } from "../base/errors.ts";
import { command, database, flag, many, repeated, text, tuple } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { forKnownColumns } from "../cli/options/known-columns.ts";
import { explainExisting, foreignKeyAction } from "../cli/options/schema.ts";
import { note } from "../cli/streams.ts";
import { firstGiven } from "../cli/options/unused.ts";
import { foldName } from "../sqlite/quote.ts";
import type { TypeName } from "../tables/column-types.ts";
import { createTable, settingFor } from "../tables/create/create-table.ts";
import { findName } from "../tables/introspect.ts";

const TYPES: readonly TypeName[] = ["INTEGER", "TEXT", "FLOAT", "REAL", "BLOB", "ANY"];
const action = tuple(text, foreignKeyAction);

export default command({
  summary: "Create a table from pairs of column names and types",
  description: "The types are text, integer, real, float, blob and any.\n\n" +
    "For a constraint on several columns, join their names with commas in --unique, --fk, " +
    "--on-delete and --on-update, or repeat --pk.",
  examples: [
    "strata create-table shop.db customers id integer email text --pk id --unique email",
    "strata create-table shop.db orders id integer customer_id integer total real --pk id " +
    "--fk customer_id customers id --on-delete customer_id cascade",
  ],
  args: { path: database, table: text, columns: many(text, { required: true }) },
  options: {
    pk: repeated(text, "A column of the primary key", { label: "COLUMN" }),
    notNull: repeated(text, "Make a column NOT NULL", { label: "COLUMN" }),
    defaults: repeated(tuple(text, text), "Give a column a default", {
      name: "default",
      label: "COLUMN VALUE",
    }),
    unique: repeated(text, "Allow no two rows to have the same values", { label: "COLUMNS" }),
    generated: repeated(tuple(text, text), "Compute a column from the others", {
      label: "COLUMN SQL",
    }),
    stored: repeated(text, "Keep a generated column's values in the file", { label: "COLUMN" }),
    fk: repeated(tuple(text, text, text), "Add a foreign key", {
      label: "COLUMNS TABLE OTHER_COLUMNS",
    }),
    onDelete: repeated(
      action,
      "What a foreign key does on delete: cascade, set-null, " +
        "set-default, restrict or no-action",
      { label: "COLUMNS ACTION" },
    ),
    onUpdate: repeated(action, "What a foreign key does on update", { label: "COLUMNS ACTION" }),
    strict: flag("Make it a STRICT table"),
    ignore: flag("Do nothing if the table exists"),
    replace: flag("If the table exists, delete it and its rows first"),
    transform: flag("If the table exists, change it to match. Unlisted columns are dropped"),
    ...connectionOptions,
  },
  async run({ path, table, columns: words, fk, onDelete, onUpdate, stored, ...given }) {
    firstGiven({
      "--ignore": given.ignore,
      "--replace": given.replace,
      "--transform": given.transform,
    });
    const columns = pairs(words);
    const names = columns.map(([name]) => name);
    // A column's own name may have a comma in it.
    const split = (list: string): string[] => findName(list, names) ? [list] : list.split(",");
    requireAmong("--on-delete", onDelete.map(([column]) => column), "--fk", fk);
    requireAmong("--on-update", onUpdate.map(([column]) => column), "--fk", fk);
    requireAmong("--stored", stored, "--generated", given.generated);
    // A list of columns is ours alone, and a mistake in it stays an error.
    const lists = fk.map(([list]) => list).filter((list) => list.includes(","));
    fk = forKnownColumns("--fk", fk, [...names, ...given.pk, ...lists]);
    const options = {
      ...given,
      note,
      // With --transform, what is not mentioned stays as it is.
      strict: given.strict || undefined,
      notNull: given.notNull.length === 0 ? undefined : given.notNull,
      defaults: given.defaults.length === 0 ? undefined : given.defaults,
      unique: given.unique.map(split),
      generated: given.generated.map(([column, sql]) =>
        [column, { sql, stored: findName(column, stored) !== undefined }] as const
      ),
      foreignKeys: fk.length === 0 ? undefined : fk.map(([column, otherTable, other]) => ({
        columns: split(column),
        otherTable,
        otherColumns: split(column).length > 1 ? other.split(",") : other,
        onDelete: settingFor(column, onDelete),
        onUpdate: settingFor(column, onUpdate),
      })),
    };
    const create = given.transform
      ? (await import("../tables/transform/create-or-transform.ts")).createOrTransform
      : createTable;
    await withConnection(path, given, (connection) => {
      explainExisting(given, () => create(connection, table, columns, options));
    });
  },
});

function pairs(words: string[]): [string, TypeName][] {
  if (words.length % 2 !== 0) {
    throw new StrataError("Each column needs a name and a type, as in: id integer name text");
  }
  return Array.from({ length: words.length / 2 }, (_, i) => {
    const [name, word] = words.slice(2 * i);
    const type = TYPES.find((candidate) => foldName(candidate) === foldName(word));
    if (type) return [name, type];
    throw new StrataError(
      `"${word}", the type of "${name}", is not one of ${foldName(TYPES.join(", "))}.`,
    );
  });
}

function requireAmong(option: string, columns: string[], other: string, uses: string[][]): void {
  const declared = uses.map(([column]) => column);
  const stray = columns.find((column) => findName(column, declared) === undefined);
  if (stray !== undefined) throw new UsageError(`${option} ${stray} needs ${other} ${stray}.`);
}
