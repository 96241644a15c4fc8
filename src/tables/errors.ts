import { StrataError } from "../base/errors.ts";

/** No row has that primary key. */
export class NotFoundError extends StrataError {}

/** The table does not exist, or is a view. */
export class NoTableError extends StrataError {}

/** The view does not exist, or is a table. */
export class NoViewError extends StrataError {}

/** The table has no such column. */
export class NoColumnError extends StrataError {}

/** The table has no such index. */
export class NoIndexError extends StrataError {}

/** A table, view, index or column of that name exists already. */
export class AlreadyExistsError extends StrataError {}

/** The schema cannot be changed in the way that was asked for. */
export class AlterError extends StrataError {}

/** A table was left to be guessed, and there is none or more than one that fits. */
export class NoObviousTableError extends StrataError {}

/** A primary key is needed and missing, or has the wrong number of columns. */
export class PrimaryKeyError extends StrataError {}

/** The operation cannot run inside a transaction. */
export class TransactionError extends StrataError {}
