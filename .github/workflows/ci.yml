name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11" # the oldest that pyproject.toml allows
      - run: make lint
      - run: make test
      - run: .ci/lowest
      - run: make replicate-all PROFILE=ci
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report
          path: results/ci/report.html
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
          check-latest: true
      - run: PYTHON=python .ci/newest
