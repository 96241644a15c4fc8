import type { Value } from "../../base/value.ts";
import type { Statement } from "../../sqlite/statement.ts";

/** Turns rows into bytes, one row at a time. */
export interface RowWriter {
  write(row: readonly Value[]): void;
  /** Write the row that an `exact` statement is on. The same bytes as `write`, made faster. */
  writeCurrent?(statement: Statement): void;
  /** Close the document and hand the last bytes to the sink. */
  end(): void | Promise<void>;
}

/** Write all the rows of a statement whose parameters are bound, and leave the writer open. */
export function writeStatement(writer: RowWriter, statement: Statement): void {
  statement.exact = true;
  if (writer.writeCurrent) { while (statement.step()) writer.writeCurrent(statement); }
  else while (statement.step()) writer.write(statement.row());
}
