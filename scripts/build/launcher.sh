#!/bin/sh
# strata, as one file: this script, then an archive of the runtime, the program and SQLite.
# The first run unpacks the archive. Later runs start no other process before the runtime.
# Variables are prefixed because assigning to one that the caller exported would change it.
strata_build=@BUILD@

# A folder that belongs to someone else is never run.
is_unpacked() {
  [ -O "$1" ] && [ ! -L "$1" ] && [ -x "$1/strata" ] && [ -f "$1/main.js" ]
}

# Whether nothing has started from this folder for a week, and nothing from it still runs.
is_abandoned() {
  [ -O "$1" ] && [ ! -L "$1" ] || return
  [ -z "$(find "$1" "$1/used" -prune -mtime -7)" ] || return
  case $(ps -A -ww -o args) in *"$1/strata "*) return 1 ;; esac
  # Where there is no ps: Linux lets nobody write to a program that is running.
  [ ! -e "$1/strata" ] || true >>"$1/strata"
}

# The folder appears whole, by one rename. Of two first runs, the second rename fails harmlessly.
unpack() (
  PATH=$PATH:/usr/bin:/bin
  unset TAR_OPTIONS GZIP
  umask 077
  parent=${1%/*} name=${1##*/} start=${1%"$strata_build"}
  mkdir -p "$parent" 2>/dev/null && [ -w "$parent" ] || exit
  stage=$(mktemp -d "${start}unpacking.XXXXXX") || exit
  trap 'rm -rf "$stage"' EXIT
  trap 'exit 1' HUP INT TERM
  mkdir "$stage/$name" && tail -n +@ARCHIVE_LINE@ <"$0" | tar -xzof - -C "$stage/$name" || exit
  # What a cleaner of old files has left of an earlier copy.
  if [ -O "$1" ] && ! is_unpacked "$1"; then mv "$1" "$stage/damaged" 2>/dev/null; fi
  mv "$stage/$name" "$parent" 2>/dev/null
  # Older builds go by a rename too, so that none is ever seen half deleted.
  for old in "$start"[0-9]*.*-???????????????? "$start"unpacking.??????; do
    if [ "$old" != "$1" ] && is_abandoned "$old"; then mv "$old" "$stage"; fi
  done 2>/dev/null
  is_unpacked "$1"
)

# A relative path would depend on the current folder, so it counts as none.
case ${XDG_CACHE_HOME-}:${HOME-} in
  /*) strata_folder=$XDG_CACHE_HOME/strata/$strata_build ;;
  "${XDG_CACHE_HOME-}":/*) strata_folder=$HOME/.cache/strata/$strata_build ;;
  *) strata_folder=/dev/null/strata/$strata_build ;;
esac
if ! is_unpacked "$strata_folder"; then
  # For a home folder that is missing, read-only or mounted noexec.
  case ${TMPDIR-} in /*) strata_spare=$TMPDIR ;; *) strata_spare=/tmp ;; esac
  strata_spare=$strata_spare/strata-$(PATH=$PATH:/usr/bin:/bin && id -u)-$strata_build
  if is_unpacked "$strata_spare" || ! unpack "$strata_folder"; then
    if ! is_unpacked "$strata_spare" && ! unpack "$strata_spare"; then
      echo "Error: Cannot unpack strata into $strata_folder or $strata_spare." >&2
      echo "Set XDG_CACHE_HOME to a folder of yours that has 120 MB free and can hold programs." >&2
      exit 1
    fi
    strata_folder=$strata_spare
  fi
fi
true 2>/dev/null >"$strata_folder/used"

# The runtime starts without the user's settings for Deno, Node and npm (whose file is in HOME).
# src/cli/launch.ts puts the values back, so that children never see ours.
for strata_name in @SETTINGS@; do
  eval "export STRATA_SAVED_$strata_name=\"\${$strata_name+=\$$strata_name}\""
  unset "$strata_name"
done
export STRATA_LAUNCHED_AS="${0##*/}" HOME="$strata_folder" DENO_DIR="$strata_folder/cache" \
  DENO_NO_UPDATE_CHECK=1 DENO_DISABLE_NODE_SHIM=1 DENO_NO_PACKAGE_JSON=1
exec "$strata_folder/strata" run --allow-all --quiet --no-config --no-lock \
  --v8-flags=@V8_FLAGS@ --unstable-lazy-dynamic-imports "$strata_folder/main.js" "$@"
