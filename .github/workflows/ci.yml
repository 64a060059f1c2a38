name: CI

on:
  push:
    branches: [main]
    tags: ["v[0-9]*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
          components: clippy, rustfmt
      - uses: Swatinem/rust-cache@v2
      - run: cargo xtask bundle fanwarp-plugin --locked
      - run: cargo xtask test
        env:
          # The host tests then load the bundles, not the bare library.
          FANWARP_CLAP: ${{ github.workspace }}/target/bundled/Fanwarp.clap
          FANWARP_VST3: ${{ github.workspace }}/target/bundled/Fanwarp.vst3

  # Runs on every change, so that a tag is never the first to try it.
  dist:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A program needs a C library as new as the one it was built with. The container keeps
          # that at glibc 2.35, whichever runner images exist.
          - os: ubuntu-latest
            container: ubuntu:22.04
          - os: windows-latest
          - os: macos-latest
            targets: aarch64-apple-darwin, x86_64-apple-darwin
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - if: matrix.container
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends build-essential ca-certificates curl git
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
          targets: ${{ matrix.targets }}
      - run: cargo xtask dist
      - name: Load the archive's bundles in the test hosts
        run: |
          mkdir unpacked
          if [ "$RUNNER_OS" = Linux ]; then
            tar -xf target/dist/*.tar.gz -C unpacked
          else
            unzip -q target/dist/*.zip -d unpacked
          fi
          folder="$GITHUB_WORKSPACE/$(echo unpacked/*)"
          export FANWARP_CLAP="$folder/Fanwarp.clap" FANWARP_VST3="$folder/Fanwarp.vst3"
          cargo test --locked --package fanwarp-plugin --test hosts -- sound:: state::
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: target/dist/fanwarp-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [test, dist]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: archives
          merge-multiple: true
      - uses: softprops/action-gh-release@v2
        with:
          files: archives/*
          fail_on_unmatched_files: true
