#!/usr/bin/env bash
# scripts/test must fail whenever a test program does, however it does.
set -eu
source "$(dirname "$0")/_tap.sh"
cd "$(dirname "$0")/../.."

# The closing line and the exit status, after one check that passes and then SCRIPT.
# verdict tap|status SCRIPT
verdict() {
  cores=2 logs=$(mktemp -d "$work/XXXXXX") outcome bash -euc '
    source scripts/lib/checks.sh
    check status first true
    check "$@"
    summarise_checks' - "$1" second bash -c "$2" | tail -n 2 | xargs
}

expect_match "passes and skips are counted" "2 passed, 0 failed, 1 skipped status 0" \
  "$(verdict tap 'echo 1..2; echo ok 1; echo "ok 2 # SKIP"')"
expect_match "failures count despite status 0" "1 passed, 2 failed status 1" \
  "$(verdict tap 'echo not ok 1; echo not ok 2; echo 1..2')"
expect_match "a crash after the last test" "2 passed, 1 failed status 1" \
  "$(verdict tap 'echo 1..1; echo ok 1; kill -KILL $$')"
expect_match "an early end" "2 passed, 1 failed status 1" "$(verdict tap 'echo 1..2; echo ok 1')"
expect_match "no plan" "2 passed, 1 failed status 1" "$(verdict tap 'echo ok 1')"
expect_match "no tests" "1 passed, 1 failed status 1" "$(verdict tap 'echo 1..0')"
expect_match "a linter's status" "1 passed, 1 failed status 1" "$(verdict status false)"
# shellcheck disable=SC2016 # for the inner shell
expect_match "a sanitizer's report from a process whose status was ignored" \
  "2 passed, 1 failed status 1" \
  "$(verdict status 'IFS=\" read -r _ log _ <<<"$ASAN_OPTIONS"; echo ERROR: LeakSanitizer >"$log.7"')"
expect_match "an unknown part is refused" "*'units' is no part*status 2" \
  "$(outcome scripts/test units)"
