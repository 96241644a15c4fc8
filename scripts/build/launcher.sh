#!/bin/sh
# strata, as one file: this script, then an archive of the runtime, the program and SQLite.
# The first run unpacks the archive. Later runs start no other process before the runtime.
# Variables are prefixed because assigning to one that the caller exported would change it.
strata_build=@BUILD@

# A folder that belongs to someone else is never run.
is_unpacked() {
  [ -O "$1" ] && [ ! -L "$1" ] && [ -x "$1/strata" ] && [ -f "$1/main.js" ]
}

# The folder appears whole, by one rename. Of two first runs, the second rename fails harmlessly.
unpack() (
  PATH=$PATH:/usr/bin:/bin
  umask 077
  parent=${1%/*} name=${1##*/}
  mkdir -p "$parent" 2>/dev/null && [ -w "$parent" ] || exit
  stage=$(mktemp -d "$parent/unpacking.XXXXXX") || exit
  trap 'rm -rf "$stage"' EXIT
  trap 'exit 1' HUP INT TERM
  mkdir "$stage/$name" && tail -n +@ARCHIVE_LINE@ <"$0" | tar -xzof - -C "$stage/$name" || exit
  # What a cleaner of old files has left of an earlier copy.
  if [ -O "$1" ] && ! is_unpacked "$1"; then mv "$1" "$stage/damaged" 2>/dev/null; fi
  mv "$stage/$name" "$parent" 2>/dev/null
  is_unpacked "$1"
)

strata_folder=${XDG_CACHE_HOME:-${HOME:-/dev/null}/.cache}/strata/$strata_build
if ! is_unpacked "$strata_folder"; then
  # For a home folder that is missing, read-only or mounted noexec.
  strata_spare=${TMPDIR:-/tmp}/strata-$(PATH=$PATH:/usr/bin:/bin && id -u)-$strata_build
  if is_unpacked "$strata_spare" || ! unpack "$strata_folder"; then
    if ! is_unpacked "$strata_spare" && ! unpack "$strata_spare"; then
      echo "Error: Cannot unpack strata into $strata_folder or $strata_spare." >&2
      echo "Set XDG_CACHE_HOME to a folder of yours that has 120 MB free and can hold programs." >&2
      exit 1
    fi
    strata_folder=$strata_spare
  fi
fi

# src/cli/launch.ts puts the caller's values back, so that children never see ours.
export STRATA_LAUNCHED_AS="${0##*/}" \
  STRATA_SAVED_HOME="${HOME+=$HOME}" \
  STRATA_SAVED_NODE_OPTIONS="${NODE_OPTIONS+=$NODE_OPTIONS}" \
  STRATA_SAVED_DENO_DIR="${DENO_DIR+=$DENO_DIR}" \
  STRATA_SAVED_DENO_NO_UPDATE_CHECK="${DENO_NO_UPDATE_CHECK+=$DENO_NO_UPDATE_CHECK}" \
  STRATA_SAVED_DENO_DISABLE_NODE_SHIM="${DENO_DISABLE_NODE_SHIM+=$DENO_DISABLE_NODE_SHIM}"
export DENO_DIR="$strata_folder/cache" DENO_NO_UPDATE_CHECK=1 DENO_DISABLE_NODE_SHIM=1
# Deno would load the modules that this names for the user's Node programs.
unset NODE_OPTIONS
# Deno stops if it cannot look for ~/.npmrc, as with HOME=/dev/null.
[ -d "${HOME-}/." ] || export HOME="$strata_folder"
exec "$strata_folder/strata" run --allow-all --quiet --no-config --no-lock \
  --unstable-lazy-dynamic-imports "$strata_folder/main.js" "$@"
