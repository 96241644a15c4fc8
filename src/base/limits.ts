/** SQLite's limit on the columns of a table. */
export const MAX_COLUMNS = 2000;
/** Levels of arrays, objects or elements inside one another. */
export const MAX_NESTING = 500;
/** One record, or one version of a file in `history`. */
export const MAX_RECORD_BYTES = 500_000_000;
