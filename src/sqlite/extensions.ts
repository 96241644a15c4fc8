import { StrataError } from "../base/errors.ts";
import { type Connection, NATIVE } from "./connection.ts";
import { extraApi } from "./library.ts";
import { cString, readCString } from "./memory.ts";

/** Load a SQLite extension. SQL's own `load_extension()` stays switched off. */
export function loadExtension(connection: Connection, path: string, entryPoint?: string): void {
  const { handle } = connection[NATIVE];
  const api = extraApi();
  if (!api.sqlite3_enable_load_extension || !api.sqlite3_load_extension) {
    throw new StrataError(
      "This SQLite library cannot load extensions. Set DENO_SQLITE_PATH to one that can.",
    );
  }
  const out = new BigUint64Array(1);
  api.sqlite3_enable_load_extension(handle, 1);
  const entry = entryPoint === undefined ? null : cString(entryPoint);
  const code = api.sqlite3_load_extension(handle, cString(path), entry, out);
  api.sqlite3_enable_load_extension(handle, 0);
  if (code === 0) return;
  const reason = Deno.UnsafePointer.create(out[0]);
  const message = readCString(reason);
  api.sqlite3_free(reason);
  throw new StrataError(`Cannot load the extension ${path}: ${message}`);
}
