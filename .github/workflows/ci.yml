# The checks that need no reference files. The tests that do need them are reported as ignored.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # Formatting, clippy, rustdoc, the tests and the packages.
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      - run: .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      - run: cargo run --locked -- generate --check
      - run: cargo test --locked --workspace

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Install the oldest supported Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --component clippy
          rustup default "$version"
      - run: cargo run --locked -- generate --check
      # The snapshots of the public API come from rustdoc, whose output depends on its version.
      - run: cargo test --locked --workspace -- --skip the_public_api_of_every_library_is_pinned

  model-diff:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: rustup update stable && rustup default stable
      - name: Summarise the changes to the model
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: .ci/model-diff "$BASE" >> "$GITHUB_STEP_SUMMARY"
