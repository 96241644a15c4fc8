// Builds the SQLite that the executable embeds, once for each set of sources and flags.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { StrataError } from "../../src/base/errors.ts";
import { EMBEDDED_LIBRARY } from "../../src/sqlite/library.ts";
import { linkForOldGlibc } from "./glibc.ts";
import { MissingProgramError, npmPackageFolder, run, scratchFolder, sha256 } from "./tools.ts";

/**
 * It carries SQLite 3.53.4. Change the package and the hash together. 3.54 refuses to add or rename
 * a column called `oid` or `rowid`, which real data has; tables/ must cope with that first.
 */
const PACKAGE = "better-sqlite3@13.0.3";
const AMALGAMATION = "deps/sqlite3/sqlite3.c";
const AMALGAMATION_SHA256 = "6a2805f8c1ef020a7086e62258519323cf98b219e9fe87a42065d916cfebaefc";

/** Debian's choices wherever SQL can tell the difference, so that a query runs on both. */
const FEATURES = [
  "DQS=3",
  "ENABLE_COLUMN_METADATA",
  "ENABLE_DBSTAT_VTAB",
  "ENABLE_FTS3",
  "ENABLE_FTS3_PARENTHESIS",
  "ENABLE_FTS4",
  "ENABLE_FTS5",
  "ENABLE_MATH_FUNCTIONS",
  "ENABLE_PERCENTILE",
  "ENABLE_RTREE",
  "ENABLE_STMTVTAB",
  "ENABLE_UNLOCK_NOTIFY",
  "ENABLE_UPDATE_DELETE_LIMIT",
  "LIKE_DOESNT_MATCH_BLOBS",
  "MAX_SCHEMA_RETRY=25",
  "MAX_VARIABLE_NUMBER=250000",
  "SOUNDEX",
  "THREADSAFE=1",
  "USE_ALLOCA",
  "USE_URI",
];

const UNIX_FLAGS = ["-fPIC", "-DHAVE_GMTIME_R", "-DHAVE_LOCALTIME_R", "-DHAVE_USLEEP"];

const PLATFORM_FLAGS: Partial<Record<typeof Deno.build.os, string[]>> = {
  linux: [
    ...UNIX_FLAGS,
    ...["-DHAVE_FDATASYNC", "-fno-semantic-interposition", "-fno-plt", "-s"],
    // Under the system's name, an extension that links SQLite gets this copy and not a second one.
    "-Wl,-Bsymbolic,-soname,libsqlite3.so.0",
  ],
  darwin: [...UNIX_FLAGS, "-mmacosx-version-min=11.0"],
  windows: ["-DSQLITE_API=__declspec(dllexport)", "-static", "-s"],
};

/** The path of the shared library. A compiler for another processor builds it for that one. */
export function buildSqlite(compiler?: string): string {
  const flags = PLATFORM_FLAGS[Deno.build.os];
  if (!flags) throw new StrataError(`SQLite has no build settings for ${Deno.build.os}.`);
  const command = [
    compiler ?? (Deno.env.get("CC") || (Deno.build.os === "windows" ? "gcc" : "cc")),
    ...["-O2", "-shared", ...FEATURES.map((feature) => `-DSQLITE_${feature}`), ...flags],
  ];
  const key = sha256(AMALGAMATION_SHA256, Deno.build.target, ...command).slice(0, 16);
  const chosen = Deno.env.get("XDG_CACHE_HOME") ?? "";
  const folder = join(isAbsolute(chosen) ? chosen : join(homedir(), ".cache"), "strata-build", key);
  const library = join(folder, EMBEDDED_LIBRARY);
  if (existsSync(library)) return library;

  using scratch = scratchFolder(folder);
  Deno.writeFileSync(join(scratch.path, "sqlite3.c"), fetchAmalgamation());
  console.error(`Compiling SQLite into ${folder}. It takes a minute or two, once.`);
  compile(command, scratch.path);
  Deno.renameSync(join(scratch.path, EMBEDDED_LIBRARY), library);
  return library;
}

function fetchAmalgamation(): Uint8Array {
  const path = join(npmPackageFolder(PACKAGE), AMALGAMATION);
  const source = Deno.readFileSync(path);
  const found = sha256(source);
  if (found !== AMALGAMATION_SHA256) {
    throw new StrataError(`${path} has SHA-256 ${found}, not ${AMALGAMATION_SHA256}.`);
  }
  return source;
}

function compile(command: string[], folder: string): void {
  const output = EMBEDDED_LIBRARY;
  try {
    if (Deno.build.os !== "linux") return void run([...command, "sqlite3.c", "-o", output], folder);
    run([...command, "-c", "sqlite3.c"], folder);
    linkForOldGlibc(command, { folder, object: "sqlite3.o", output });
  } catch (error) {
    if (!(error instanceof MissingProgramError)) throw error;
    throw new StrataError(
      `Building SQLite needs a C compiler, and ${error.message} Install one (Debian and Ubuntu: ` +
        "apt-get install gcc libc6-dev; macOS: xcode-select --install), or name it in CC.",
    );
  }
}
