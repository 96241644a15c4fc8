// Every C function that strata calls. Data addresses are `usize`, passed as BigInts, because only
// then does V8 take its fast call path.

/** What every command needs. */
export const CORE_SYMBOLS = {
  // The C library's, found through SQLite's own link to it where the system allows that.
  memcpy: { parameters: ["pointer", "pointer", "usize"], result: "void", optional: true },
  sqlite3_bind_blob: { parameters: ["pointer", "i32", "usize", "i32", "isize"], result: "i32" },
  sqlite3_bind_double: { parameters: ["pointer", "i32", "f64"], result: "i32" },
  sqlite3_bind_int: { parameters: ["pointer", "i32", "i32"], result: "i32" },
  sqlite3_bind_int64: { parameters: ["pointer", "i32", "i64"], result: "i32" },
  sqlite3_bind_null: { parameters: ["pointer", "i32"], result: "i32" },
  sqlite3_bind_parameter_count: { parameters: ["pointer"], result: "i32" },
  sqlite3_bind_parameter_name: { parameters: ["pointer", "i32"], result: "pointer" },
  sqlite3_bind_text: { parameters: ["pointer", "i32", "usize", "i32", "isize"], result: "i32" },
  sqlite3_busy_timeout: { parameters: ["pointer", "i32"], result: "i32" },
  sqlite3_changes: { parameters: ["pointer"], result: "i32" },
  sqlite3_close_v2: { parameters: ["pointer"], result: "i32" },
  sqlite3_column_blob: { parameters: ["pointer", "i32"], result: "pointer" },
  sqlite3_column_bytes: { parameters: ["pointer", "i32"], result: "i32" },
  sqlite3_column_count: { parameters: ["pointer"], result: "i32" },
  sqlite3_column_double: { parameters: ["pointer", "i32"], result: "f64" },
  sqlite3_column_int64: { parameters: ["pointer", "i32"], result: "i64" },
  sqlite3_column_name: { parameters: ["pointer", "i32"], result: "pointer" },
  sqlite3_column_text: { parameters: ["pointer", "i32"], result: "pointer" },
  sqlite3_column_type: { parameters: ["pointer", "i32"], result: "i32" },
  sqlite3_errmsg: { parameters: ["pointer"], result: "pointer" },
  sqlite3_extended_errcode: { parameters: ["pointer"], result: "i32" },
  sqlite3_finalize: { parameters: ["pointer"], result: "i32" },
  sqlite3_get_autocommit: { parameters: ["pointer"], result: "i32" },
  sqlite3_last_insert_rowid: { parameters: ["pointer"], result: "i64" },
  sqlite3_libversion_number: { parameters: [], result: "i32" },
  sqlite3_open_v2: { parameters: ["buffer", "buffer", "i32", "pointer"], result: "i32" },
  sqlite3_prepare_v2: {
    parameters: ["pointer", "usize", "i32", "buffer", "buffer"],
    result: "i32",
  },
  sqlite3_reset: { parameters: ["pointer"], result: "i32" },
  sqlite3_step: { parameters: ["pointer"], result: "i32" },
  sqlite3_stmt_readonly: { parameters: ["pointer"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;

/** Bound on first use, since each symbol adds to start-up. */
export const EXTRA_SYMBOLS = {
  sqlite3_aggregate_context: { parameters: ["pointer", "i32"], result: "usize" },
  sqlite3_create_function: {
    parameters: ["pointer", "buffer", "i32", "i32", "pointer", "pointer", "pointer", "pointer"],
    result: "i32",
  },
  // Variadic. The spare slots let a caller put the same arguments in registers and on the stack.
  sqlite3_db_config: {
    parameters: ["pointer", "i32", "i64", "i64", "i64", "i64", "i64", "i64", "i64", "i64"],
    result: "i32",
  },
  sqlite3_enable_load_extension: { parameters: ["pointer", "i32"], result: "i32", optional: true },
  sqlite3_free: { parameters: ["pointer"], result: "void" },
  sqlite3_libversion: { parameters: [], result: "usize" },
  sqlite3_limit: { parameters: ["pointer", "i32", "i32"], result: "i32" },
  sqlite3_load_extension: {
    parameters: ["pointer", "buffer", "buffer", "buffer"],
    result: "i32",
    optional: true,
  },
  sqlite3_progress_handler: {
    parameters: ["pointer", "i32", "pointer", "pointer"],
    result: "void",
  },
  sqlite3_result_blob: { parameters: ["pointer", "usize", "i32", "isize"], result: "void" },
  sqlite3_result_double: { parameters: ["pointer", "f64"], result: "void" },
  sqlite3_result_error: { parameters: ["pointer", "buffer", "i32"], result: "void" },
  sqlite3_result_int64: { parameters: ["pointer", "i64"], result: "void" },
  sqlite3_result_null: { parameters: ["pointer"], result: "void" },
  sqlite3_result_text: { parameters: ["pointer", "usize", "i32", "isize"], result: "void" },
  sqlite3_set_authorizer: { parameters: ["pointer", "pointer", "pointer"], result: "i32" },
  sqlite3_value_blob: { parameters: ["pointer"], result: "pointer" },
  sqlite3_value_bytes: { parameters: ["pointer"], result: "i32" },
  sqlite3_value_double: { parameters: ["pointer"], result: "f64" },
  sqlite3_value_int64: { parameters: ["pointer"], result: "i64" },
  sqlite3_value_text: { parameters: ["pointer"], result: "pointer" },
  sqlite3_value_type: { parameters: ["pointer"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;

export const OpenFlag = {
  readonly: 1,
  readWrite: 2,
  create: 4,
  uri: 0x40,
  noMutex: 0x8000,
} as const;

/** SQLite's codes for the type of a cell. */
export const CellType = { integer: 1, float: 2, text: 3, blob: 4, null: 5 } as const;

/** The caller keeps the bytes alive. */
export const STATIC = 0n;
/** SQLite copies the bytes. */
export const TRANSIENT = -1n;

/** The same functions as in the core, on a statement's address: a call takes a fifth less time. */
export const BIND_SYMBOLS = {
  sqlite3_bind_double: { parameters: ["usize", "i32", "f64"], result: "i32" },
  sqlite3_bind_int: { parameters: ["usize", "i32", "i32"], result: "i32" },
  sqlite3_bind_null: { parameters: ["usize", "i32"], result: "i32" },
  sqlite3_bind_text: { parameters: ["usize", "i32", "usize", "i32", "isize"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;
