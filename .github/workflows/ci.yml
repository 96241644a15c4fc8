name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - uses: actions/cache@v4
        with:
          path: ~/.cache/strata-build
          key: sqlite-ci-${{ hashFiles('scripts/build/sqlite.ts') }}
      - run: bash .ci/run
