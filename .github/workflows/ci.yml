# Each job calls one of our scripts, which installs all that it needs. These runners have no CUDA
# toolkit, so the CUDA sources run in the emulator, and check-cuda-12 compiles them with clang.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    name: ${{ matrix.command }}
    runs-on: ubuntu-latest
    container: debian:12 # whose clang-format and clang-tidy the sources are held to
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        command:
          - scripts/test --all
          - scripts/test --sanitize
          - scripts/test --gnuplot-6
          - scripts/lint
          - scripts/check-includes
          - scripts/docs
          - scripts/check-install
          - scripts/check-conda
          - scripts/check-wheel
          - scripts/check-cuda-12
    steps:
      - name: Install git, so that the checkout is a repository
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates git
          git config --global --add safe.directory '*'
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # check-install and check-wheel clone it
      - uses: mamba-org/setup-micromamba@v2 # for actionlint, check-conda and check-wheel
        with:
          init-shell: none
      - run: ${{ matrix.command }}
      - if: matrix.command == 'scripts/docs'
        uses: actions/upload-artifact@v4
        with:
          name: manual
          path: build/site
