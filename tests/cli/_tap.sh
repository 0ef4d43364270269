# shellcheck shell=bash
# For a test to source: an empty folder $work, checks that print TAP, and the plan at the end.

work=$(mktemp -d)
tap_count=0
trap 'rm -rf "$work"; echo "1..$tap_count"' EXIT

# expect_match NAME PATTERN ACTUAL, where PATTERN is a glob
expect_match() {
  tap_count=$((tap_count + 1))
  # shellcheck disable=SC2053 # a pattern
  if [[ $3 == $2 ]]; then
    echo "ok $tap_count - $1"
  else
    echo "not ok $tap_count - $1"
    printf 'expected: %s\ngot: %s\n' "$2" "$3" | sed 's/^/# /'
  fi
}

# Prints all that COMMAND writes, and then "status N".
# outcome COMMAND…
outcome() {
  local status=0
  "$@" 2>&1 || status=$?
  echo "status $status"
}
