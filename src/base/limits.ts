/** SQLite's limit on the columns of a table. */
export const MAX_COLUMNS = 2000;
/** Levels of arrays, objects or elements inside one another. */
export const MAX_NESTING = 500;
/** One record, or one version of a file in `history`. */
export const MAX_RECORD_BYTES = 500_000_000;
/** A history holds a version's records in memory, at one or two kilobytes each. */
export const [MAX_VERSION_RECORDS, MAX_VERSION_VALUES] = [5_000_000, 60_000_000];
