# A tag such as v0.1.0 publishes a release. A run by hand builds and tests, and publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # Each is built where it runs, since SQLite is compiled and the result is tested.
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, file: strata }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, file: strata }
          - { platform: macos-x64, runner: macos-15-intel, file: strata }
          - { platform: macos-arm64, runner: macos-15, file: strata }
          - { platform: windows-x64, runner: windows-2022, file: strata.exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      FILE: ${{ matrix.file }}
      ARCHIVE: strata-${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v6
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - run: deno install --frozen
      - run: deno task compile
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$("dist/$FILE" --version)" = "strata, version ${GITHUB_REF_NAME#v}"
      - run: deno task test:executable
      - name: Make the archive
        run: |
          cp LICENSE dist
          cd dist
          "./$FILE" licenses > NOTICES.txt
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "$ARCHIVE.zip" "$FILE" LICENSE NOTICES.txt
          else
            tar -czf "$ARCHIVE.tar.gz" "$FILE" LICENSE NOTICES.txt
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: dist/strata-*
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - name: Add the install script and the checksums
        run: |
          sed -e "s|@RELEASES@|$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases|" \
            -e "s|@VERSION@|$GITHUB_REF_NAME|" scripts/install.sh > dist/install.sh
          cd dist
          sha256sum strata-* install.sh > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes dist/*
        env:
          GH_TOKEN: ${{ github.token }}
