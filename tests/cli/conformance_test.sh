#!/usr/bin/env bash
# Each row of the conformance page names a test, and each test or scenario that is named exists.
set -u
count=0
failed=0

# report DESCRIPTION PROBLEMS
report() {
  count=$((count + 1))
  if [[ -z $2 ]]; then
    echo "ok $count - $1"
  else
    echo "not ok $count - $1"
    echo "# ${2//$'\n'/$'\n'# }"
    failed=1
  fi
}

# The links to tests and scenarios in a page that lead nowhere.
missing_files() {
  grep -oE '\]\(\.\./(tests|scenarios)/[^)#]+' "$1" | cut -c6- | sort -u | while read -r path; do
    [[ -f $path ]] || echo "$path is missing"
  done
}

# The rows without a link to a test, in the tables whose last column is "Test" or "Tests".
rows_without_test() {
  awk '!/^\|/ { checked = 0 }
       checked && !/^\|[ :|-]*$/ { rows++; if (!/\]\(\.\.\/(tests|scenarios)\//) print }
       /\| *Tests? *\|$/ { checked = 1 }
       END { if (!rows) print "the page has no table of tests" }' "$1"
}

unlisted_findings() {
  for scenario in scenarios/findings/[!_]*.lua; do
    grep -qF "(../$scenario)" docs/findings.md || echo "$scenario is not in docs/findings.md"
  done
}

report "each conformance row names a test" "$(rows_without_test docs/conformance.md)"
report "the conformance page's tests exist" "$(missing_files docs/conformance.md)"
report "the findings' scenarios exist" "$(missing_files docs/findings.md)"
report "each finding's scenario is described" "$(unlisted_findings)"
echo "1..$count"
exit "$failed"
