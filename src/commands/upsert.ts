import { command } from "../cli/command.ts";
import { insertArguments, insertOptions, runInsert } from "../cli/options/insert.ts";

export default command({
  summary: "Update rows by their primary key, and insert those that are new",
  description:
    `Reads FILE as insert does. Only the columns that a record has are changed, and every \
record must have the primary key. --pk can be left out if the table exists.`,
  examples: [
    "strata upsert shop.db products prices.csv --pk sku",
    `echo '{"id": 2, "age": 4}' | strata upsert pets.db dogs -`,
  ],
  args: insertArguments,
  options: insertOptions,
  run: (values) => runInsert({ ...values, upsert: true }),
});
