#!/bin/sh
# Installs a released strata on Linux or macOS, after checking it against the release's checksums.
#
#   STRATA_VERSION      a tag such as v0.1.0 (default: the release that this script came with)
#   STRATA_INSTALL_DIR  where it goes (default: ~/.local/bin)
#   STRATA_RELEASES     the address of the releases, for a mirror
set -eu

fail() {
  echo "Error: $1" >&2
  exit 1
}

platform() {
  case $(uname -s) in
    Linux) system=linux ;;
    Darwin) system=macos ;;
    *) fail "This script is for Linux and macOS. On Windows, download strata-windows-x64.zip." ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) echo "$system-x64" ;;
    aarch64 | arm64) echo "$system-arm64" ;;
    *) fail "There is no strata for $(uname -m) processors." ;;
  esac
}

download() {
  if command -v curl >/dev/null; then
    curl --fail --silent --show-error --location --output "$2" "$1"
  else
    wget --quiet --output-document "$2" "$1"
  fi || fail "Cannot download $1."
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$1" | cut -d ' ' -f 1
}

# One function, called on the last line, so that half a download of this script does nothing.
main() {
  # The release workflow fills these two in.
  releases=${STRATA_RELEASES:-@RELEASES@}
  version=${STRATA_VERSION:-@VERSION@}
  case $releases,$version in
    @* | *,@*) fail "This copy is not from a release. Set STRATA_RELEASES and STRATA_VERSION." ;;
  esac
  folder=${STRATA_INSTALL_DIR:-$HOME/.local/bin}
  archive=strata-$(platform).tar.gz

  # Beside the target, so that the last step is one rename.
  mkdir -p "$folder"
  stage=$(mktemp -d "$folder/.strata.XXXXXX")
  trap 'rm -rf "$stage"' EXIT
  trap 'exit 1' HUP INT TERM

  download "$releases/download/$version/SHA256SUMS" "$stage/SHA256SUMS"
  download "$releases/download/$version/$archive" "$stage/$archive"
  expected=$(awk -v name="$archive" '$2 == name { print $1 }' "$stage/SHA256SUMS")
  [ -n "$expected" ] || fail "SHA256SUMS does not list $archive. Nothing was installed."
  [ "$(sha256 "$stage/$archive")" = "$expected" ] ||
    fail "$archive does not match its checksum. Nothing was installed."

  tar -xzof "$stage/$archive" -C "$stage" strata
  installed=$("$stage/strata" --version) ||
    fail "The executable does not run on this machine. Nothing was installed."
  mv -f "$stage/strata" "$folder/strata"
  echo "Installed $installed, as $folder/strata" >&2
  case :$PATH: in
    *:"$folder":*) ;;
    *) echo "That folder is not on your PATH. Add it: export PATH=\"$folder:\$PATH\"" >&2 ;;
  esac
}

main
