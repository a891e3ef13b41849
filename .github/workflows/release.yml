# Builds the archive and the VS Code extension for each platform, and drafts a release for a tag.
# This workflow has never been run. Only its packing steps have been tried, on Linux x86-64.
name: release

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
        # Each builds for itself. The older Ubuntu lets the binary run with an older C library.
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    env:
      HEDGEROW: target/release/hedgerow${{ startsWith(matrix.runner, 'windows') && '.exe' || '' }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: cargo build --locked --release --package hedgerow
      - name: Try the binary
        run: '"$HEDGEROW" check --exit-zero examples'
      - name: Pack the archive
        run: .ci/pack "$HEDGEROW" dist
      - name: Pack the extension
        run: |
          npm ci --no-audit --no-fund
          npm run package
          mv hedgerow.vsix "dist/hedgerow-$(node -p 'process.platform + "-" + process.arch').vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: dist/
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum hedgerow-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" --generate-notes hedgerow-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
