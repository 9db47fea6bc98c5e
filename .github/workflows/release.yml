# Builds every release file, and for a tag puts them into a draft release. See docs/install.md.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  platform:
    strategy:
      fail-fast: false
      matrix:
        target:
          - x86_64-pc-windows-gnu
          - i686-pc-windows-gnu
          - x86_64-unknown-linux-gnu
          - i686-unknown-linux-gnu
          - aarch64-unknown-linux-gnu
          - armv7-unknown-linux-gnueabihf
          - x86_64-unknown-linux-musl
          - i686-unknown-linux-musl
          - aarch64-unknown-linux-musl
          - armv7-unknown-linux-musleabihf
          - aarch64-apple-darwin
          - x86_64-apple-darwin
    runs-on: ${{ endsWith(matrix.target, 'darwin') && 'macos-15' || 'ubuntu-24.04' }}
    steps:
      - uses: actions/checkout@v4
      - run: scripts/release-for ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: platform-${{ matrix.target }}
          path: target/dist-${{ matrix.target }}

  # The journal's tests, on the systems that no Linux machine can stand in for.
  journal:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-15, windows-2025]
    runs-on: ${{ matrix.system }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: cargo test --locked -p tillseal-host --lib --test journal --test tim_journal --test copies

  apple:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v4
      - run: |
          package=$(scripts/build-swift)
          tar -C "$package/.." -czf tillseal-swift-apple.tar.gz Tillseal
      - uses: actions/upload-artifact@v4
        with:
          name: platform-apple
          path: tillseal-swift-apple.tar.gz

  android:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      - uses: gradle/actions/setup-gradle@v4
        with:
          gradle-version: "8.11.1"
      - run: scripts/build-android
      - uses: actions/upload-artifact@v4
        with:
          name: platform-android
          path: target/android/tillseal.aar

  release:
    needs: [platform, journal, apple, android]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          pattern: platform-*
          merge-multiple: true
          path: ${{ runner.temp }}/platforms
      - run: scripts/release "$RUNNER_TEMP/platforms"
      - run: TILLSEAL_DIST=$PWD/target/dist scripts/test-release files
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: target/dist
      - if: github.ref_type == 'tag'
        run: gh release create "$GITHUB_REF_NAME" --draft --title "tillseal $GITHUB_REF_NAME" --notes-file CHANGELOG.md target/dist/*
        env:
          GH_TOKEN: ${{ github.token }}
