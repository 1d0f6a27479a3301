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
    timeout-minutes: 40
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # It fetches the Python headers of the other platforms.
      - uses: mamba-org/setup-micromamba@v2
      # The tests on the public models skip here: that data is not in the repository.
      - run: bash .ci/run
