# shellcheck shell=bash
# For a test to source: all of _tap.sh, and checks of a bundled scenario's results.
source "$(dirname "$0")/_tap.sh"

study_flags=(--no-report)

# study NAME SCENARIO SETTING…
study() {
  local settings=("${@:3}")
  expect_match "$1" "*status 0" "$(outcome "$ATMCAST" run "$2" "${settings[@]/#/--set=}" \
    --trace summary --out "$work/out" --force "${study_flags[@]}")"
}

# holds NAME WHICH CONDITION: of the last study's runs, some match WHICH, and all those CONDITION.
holds() {
  expect_match "$1" 1 \
    "$(sqlite3 "$work/out/trace.db" "SELECT min(($3) IS TRUE) FROM results WHERE $2" 2>&1)"
}
