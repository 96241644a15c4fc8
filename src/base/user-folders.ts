// Where strata keeps a user's own files.

export const ABSOLUTE = /^(\/|[a-z]:[\\/]|\\\\)/i;

/** The user's configuration folder, if there is a home to put it in. */
export function configFolder(): string | undefined {
  const usual = Deno.build.os === "darwin" ? "Library/Application Support" : ".config";
  return chosen("STRATA_CONFIG_DIR") ??
    (Deno.build.os === "windows"
      ? under("APPDATA", "strata")
      : under("XDG_CONFIG_HOME", "strata") ?? under("HOME", `${usual}/strata`));
}

/** The folder for what can be made again, if there is a home to put it in. */
export function cacheFolder(): string | undefined {
  return chosen("STRATA_CACHE_DIR") ??
    (Deno.build.os === "windows"
      ? under("LOCALAPPDATA", "strata/cache")
      : under("XDG_CACHE_HOME", "strata") ?? under("HOME", ".cache/strata"));
}

function chosen(variable: string): string | undefined {
  const folder = Deno.env.get(variable);
  if (folder) return ABSOLUTE.test(folder) ? folder : `${Deno.cwd()}/${folder}`;
}

function under(variable: string, rest: string): string | undefined {
  const base = Deno.env.get(variable) ?? "";
  // A relative one would let the current folder supply plugins and clones.
  return ABSOLUTE.test(base) ? `${base}/${rest}` : undefined;
}
