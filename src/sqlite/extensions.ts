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

/** The bare name is looked for on the system's library path, which leaves out the others. */
const SPATIALITE_PATHS = [
  "mod_spatialite",
  "/usr/local/lib/mod_spatialite",
  "/opt/homebrew/lib/mod_spatialite",
  "/opt/local/lib/mod_spatialite",
];

/** Load `PATH`, `PATH:ENTRYPOINT`, or `spatialite` from wherever it is installed. */
export function loadNamedExtension(connection: Connection, name: string): void {
  if (name === "spatialite") return loadSpatialite(connection);
  const [, path = name, entryPoint] = /^(.{2,}):(\w+)$/.exec(name) ?? [];
  loadExtension(connection, path, entryPoint);
}

function loadSpatialite(connection: Connection): void {
  let cause: unknown;
  for (const path of SPATIALITE_PATHS) {
    try {
      return loadExtension(connection, path);
    } catch (error) {
      cause ??= error;
    }
  }
  throw new StrataError(
    "Could not find the SpatiaLite extension. Install it (Debian and Ubuntu: apt-get install " +
      "libsqlite3-mod-spatialite; macOS: brew install libspatialite), " +
      "or give its path to --load-extension.",
    { cause },
  );
}
