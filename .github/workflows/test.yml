# This runs the tests on real Arm, macOS and Windows machines, which .ci/run can only emulate or compile for.
# It uses both the newest Go and the oldest that the library supports.
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
        go: [{file: go.mod}, {version: stable}]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ matrix.go.version }}
          go-version-file: ${{ matrix.go.file }}
          cache: false # The module has no dependencies.
      - run: go vet ./...
      - run: go test ./...
