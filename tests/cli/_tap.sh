# shellcheck shell=bash
# For a test to source: the project's folder $root, an empty folder $work, checks that print TAP,
# and the plan at the end.
set -u

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
ATMCAST=$(realpath "${ATMCAST:-$root/build/atmcast}")
work=$(mktemp -d)
tap_count=0 tap_failures=0
status='' out='' err=''
background='' # a process to end with the test

tap_finish() {
  if [[ $background ]]; then kill -KILL "$background"; fi
  rm -rf "$work"
  echo "1..$tap_count"
  ((tap_failures == 0)) || exit 1
}
trap tap_finish EXIT

# tap_result STATUS NAME [WHAT CAME]
tap_result() {
  tap_count=$((tap_count + 1))
  if (($1 == 0)); then
    echo "ok $tap_count - $2"
  else
    tap_failures=$((tap_failures + 1))
    echo "not ok $tap_count - $2"
    printf '%s\n' "${3:-}" ${err:+"last standard error: $err"} | sed -n '1,60s/^/#   /p'
  fi
}

# Running things

# Sets `status`, `out` and `err`.
# shellcheck disable=SC2034 # for the tests
capture() {
  status=0
  out=$("$@" 2>"$work/.err") || status=$?
  err=$(<"$work/.err")
}

atmcast() { capture "$ATMCAST" "$@"; }

# Prints all that COMMAND writes, and then "status N".
# outcome COMMAND…
outcome() {
  local status=0
  "$@" 2>&1 || status=$?
  echo "status $status"
}

# sql FOLDER QUERY
sql() { sqlite3 -bail -cmd '.timeout 10000' "$1/trace.db" "$2"; }

# Moves to $work, with copies of these files from tests/cli/fixtures.
work_with() {
  local name
  cd "$work" || exit
  for name; do cp -r "$root/tests/cli/fixtures/$name" .; done
}

# Slow outside tools need to run in only one of the two builds.
is_sanitized() { [[ ${ATMCAST_SANITIZED:-} ]]; }

# Repeats a command until it succeeds. It gives up only so that a broken test ends.
await() {
  for _ in {1..2000}; do
    if "$@" 2>/dev/null; then return; fi
    sleep 0.05
  done
  echo "Bail out! Waited in vain for: $*"
  exit 1
}

# A checksum of all in FOLDER's trace that must not depend on how the sweep was run.
contents() {
  local rows
  rows=$(sql "$1" "SELECT run, scenario, seed, status, fingerprint, sim_s, events, cell_hops FROM runs;
    SELECT * FROM results; SELECT * FROM params; SELECT * FROM metrics; SELECT * FROM nodes;
    SELECT * FROM links; SELECT * FROM vcs; SELECT * FROM leaves; SELECT * FROM branches;
    SELECT run, sent_s, time_s, type, sender, receiver, hex(octets) FROM messages;
    SELECT * FROM faults; SELECT * FROM failovers; SELECT * FROM samples;
    SELECT * FROM flows; SELECT * FROM plots") || rows="$1 is unreadable"
  cksum <<<"$rows"
}

# Checks, each of which takes its name first

# ok NAME COMMAND…
ok() {
  local failed=0
  "${@:2}" || failed=1
  tap_result $failed "$1"
}

# expect_match NAME PATTERN ACTUAL, where PATTERN is a glob
expect_match() {
  local failed=0
  # shellcheck disable=SC2053 # a pattern
  [[ $3 == $2 ]] || failed=1
  tap_result $failed "$1" "expected: $2"$'\n'"got: $3"
}

# is NAME ACTUAL EXPECTED
is() {
  local failed=0
  [[ $2 == "$3" ]] || failed=1
  tap_result $failed "$1" "expected: $3"$'\n'"got: $2"
}

# has NAME TEXT PART
has() {
  local failed=0
  [[ $2 == *"$3"* ]] || failed=1
  tap_result $failed "$1" "no '$3' in: $2"
}

# lacks NAME TEXT PART
lacks() { is "$1" "$(grep -F -- "$3" <<<"$2")" ""; }

# has_line NAME TEXT REGEX
has_line() {
  local failed=0
  grep -qE -- "$3" <<<"$2" || failed=1
  tap_result $failed "$1" "no line like '$3' in: $2"
}

# refused NAME PART ARGUMENT…: atmcast exits with 2, and one line of error that holds PART.
refused() {
  local failed=0
  atmcast "${@:3}"
  [[ $status == 2 && $err == *"$2"* && $err != *$'\n'* ]] || failed=1
  tap_result $failed "$1" "status $status; expected 2, and one line with '$2'"
}
