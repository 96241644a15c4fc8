// Makes a read-only connection fit to run SQL that a stranger wrote.
import { type Connection, NATIVE } from "./connection.ts";
import { extraApi } from "./library.ts";
import { readCString } from "./memory.ts";

const ALLOW = 0;
const DENY = 1;

/** The codes of sqlite3_set_authorizer. */
const Action = {
  delete: 9,
  insert: 18,
  pragma: 19,
  read: 20,
  select: 21,
  update: 23,
  function: 31,
  recursive: 33,
} as const;

const Limit = { length: 0, attached: 7, likePatternLength: 8 } as const;

/** Their argument names something to describe. */
const DESCRIBING_PRAGMAS = new Set([
  "foreign_key_list",
  "index_info",
  "index_list",
  "index_xinfo",
  "table_info",
  "table_list",
  "table_xinfo",
]);

/** Harmless to ask for, but an argument would set them. */
const READABLE_PRAGMAS = new Set([
  "application_id",
  "collation_list",
  "compile_options",
  "data_version",
  "encoding",
  "freelist_count",
  "function_list",
  "module_list",
  "page_count",
  "page_size",
  "schema_version",
  "user_version",
]);

/** They run native code. */
const FORBIDDEN_FUNCTIONS = new Set(["load_extension", "fts3_tokenizer"]);

const STEPS_BETWEEN_CLOCK_CHECKS = 2000;
/** All that SQLite may allocate in this process. */
const HEAP_BYTES = 2 ** 30;

const AUTHORIZER = {
  parameters: ["pointer", "i32", "pointer", "pointer", "pointer", "pointer"],
  result: "i32",
} as const;
const PROGRESS = { parameters: ["pointer"], result: "i32" } as const;

/** From its creation on, the connection can only read its own file, and only until `deadline`. */
export class Guard {
  /** A time of `performance.now()`. Past it, statements fail with SQLITE_INTERRUPT. */
  deadline = Infinity;
  #trusted = false;
  readonly #connection: Connection;

  /** @param valueBytes the largest text or blob that may be read or made */
  constructor(connection: Connection, valueBytes: number) {
    this.#connection = connection;
    connection.exec(`PRAGMA query_only = ON; PRAGMA hard_heap_limit = ${HEAP_BYTES}`);
    const [api, { handle, callbacks }] = [extraApi(), connection[NATIVE]];
    api.sqlite3_limit(handle, Limit.length, Math.min(valueBytes, 2 ** 31 - 1));
    api.sqlite3_limit(handle, Limit.attached, 0);
    api.sqlite3_limit(handle, Limit.likePatternLength, 1000);
    const authorizer = new Deno.UnsafeCallback(
      AUTHORIZER,
      (_, action, first, second) => this.#trusted || permits(action, first, second) ? ALLOW : DENY,
    );
    const progress = new Deno.UnsafeCallback(
      PROGRESS,
      () => Number(!this.#trusted && performance.now() > this.deadline),
    );
    callbacks.push(authorizer, progress);
    api.sqlite3_set_authorizer(handle, authorizer.pointer, null);
    api.sqlite3_progress_handler(handle, STEPS_BETWEEN_CLOCK_CHECKS, progress.pointer, null);
  }

  /** Run our own BEGIN or ROLLBACK. It is not cached, where others' SQL could reach it. */
  execTrusted(sql: string): void {
    this.#trusted = true;
    try {
      this.#connection.exec(sql);
    } finally {
      this.#trusted = false;
    }
  }
}

function permits(action: number, first: Deno.PointerValue, second: Deno.PointerValue): boolean {
  switch (action) {
    case Action.read:
    case Action.select:
    case Action.recursive:
      return true;
    // Virtual tables prepare their writes as they open. The read-only file stops any from running.
    case Action.insert:
    case Action.update:
    case Action.delete:
      return true;
    case Action.function:
      return !FORBIDDEN_FUNCTIONS.has(readCString(second).toLowerCase());
    case Action.pragma: {
      const name = readCString(first).toLowerCase();
      return DESCRIBING_PRAGMAS.has(name) || (second === null && READABLE_PRAGMAS.has(name));
    }
    default:
      return false;
  }
}
