# Runs the same checks as `.ci/run` at a desk. That script installs the packages that it needs.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 120
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: .ci/run
        env:
          # The real recordings are not in the repository, so the tests on them are skipped here.
          MCLAB_RECORDINGS_OPTIONAL: "1"
