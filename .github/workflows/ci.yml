name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      matrix:
        include:
          - { python: "3.11", command: bash .ci/run }
          - { python: "3.13", command: python run.py test } # as a student; other NumPy and SciPy pins
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: ${{ matrix.command }}
        env:
          CHROMIUM: google-chrome # the runner has it; Ubuntu's own chromium package is a snap
