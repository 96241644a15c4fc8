import { messageOf, StrataError } from "../base/errors.ts";
import { BIND_SYMBOLS, CORE_SYMBOLS, EXTRA_SYMBOLS } from "./symbols.ts";

export type CoreApi = Deno.DynamicLibrary<typeof CORE_SYMBOLS>["symbols"];
export type ExtraApi = Deno.DynamicLibrary<typeof EXTRA_SYMBOLS>["symbols"];

/** 3.37 brought STRICT tables and `PRAGMA table_list`. */
const OLDEST_VERSION = 3_037_000;

/** The name of the library that the executable carries. */
export const EMBEDDED_LIBRARY: string = Deno.build.os === "windows"
  ? "sqlite3.dll"
  : `libsqlite3.${Deno.build.os === "darwin" ? "dylib" : "so"}`;

const SYSTEM_LIBRARIES: Partial<Record<typeof Deno.build.os, string[]>> = {
  // Homebrew's come first because Apple's cannot load extensions.
  darwin: [
    "/opt/homebrew/opt/sqlite/lib/libsqlite3.dylib",
    "/usr/local/opt/sqlite/lib/libsqlite3.dylib",
    "/opt/local/lib/libsqlite3.dylib",
    "libsqlite3.dylib",
  ],
  windows: ["sqlite3.dll", "winsqlite3.dll"],
};

const INSTALL_HINT = "Install SQLite 3.37 or newer (Debian and Ubuntu: apt-get install " +
  "libsqlite3-0; macOS: brew install sqlite; Windows: sqlite3.dll from sqlite.org), " +
  "or set DENO_SQLITE_PATH to the library's file.";

let core: { path: string; api: CoreApi } | undefined;
let extra: ExtraApi | undefined;

export function coreApi(): CoreApi {
  return (core ??= load()).api;
}

export function extraApi(): ExtraApi {
  return extra ??= Deno.dlopen((core ??= load()).path, EXTRA_SYMBOLS).symbols;
}

/** Each call loads the functions anew. */
export function bindApi(): Deno.DynamicLibrary<typeof BIND_SYMBOLS>["symbols"] {
  return Deno.dlopen((core ??= load()).path, BIND_SYMBOLS).symbols;
}

/** Equal in two threads only if they have loaded the very same copy of the library. */
export function libraryAddress(): bigint {
  return extraApi().sqlite3_libversion();
}

function candidates(): string[] {
  const chosen = Deno.env.get("DENO_SQLITE_PATH");
  if (chosen) return [chosen];
  const system = SYSTEM_LIBRARIES[Deno.build.os] ?? ["libsqlite3.so.0", "libsqlite3.so"];
  // In an executable this module is bundled into a .js file, and the library lies beside it.
  const bundled = import.meta.filename?.endsWith(".js");
  return bundled ? [`${import.meta.dirname}/sqlite/${EMBEDDED_LIBRARY}`, ...system] : system;
}

function load(): { path: string; api: CoreApi } {
  const failures: string[] = [];
  for (const path of candidates()) {
    try {
      const api = Deno.dlopen(path, CORE_SYMBOLS).symbols;
      const version = api.sqlite3_libversion_number();
      if (version >= OLDEST_VERSION) return { path, api };
      const minor = Math.floor(version / 1000) % 1000;
      failures.push(`${path} is SQLite 3.${minor}.${version % 1000}, which is too old`);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  throw new StrataError(`No usable SQLite library: ${failures.join("; ")}.\n${INSTALL_HINT}`);
}
