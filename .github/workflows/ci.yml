name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  stages:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The slow tests need ngspice, Chromium and the signals of Linux.
          - { os: ubuntu-latest, stages: programs install lint docs test wheel lowest }
          - { os: macos-latest, stages: install quick wheel }
          - { os: windows-latest, stages: install quick wheel }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run ${{ matrix.stages }}
        shell: bash
