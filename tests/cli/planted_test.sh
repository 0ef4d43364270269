#!/usr/bin/env bash
# Each bug in tests/planted still fits the code, so that scripts/planted can measure the explorer.
source "$(dirname "$0")/_tap.sh"
cd "$root" || exit

for file in tests/planted/*.patch; do
  expect_match "$file applies" "status 0" "$(outcome patch -s -p1 -F0 --forward --dry-run -i "$file")"
  read -r _ scenario _ < <(grep '^scenario: ' "$file")
  ok "$file names a scenario" test -f "$scenario" -o -f "scenarios/$scenario.lua"
done

expect_match "an unknown bug is refused" "*no patch in tests/planted is named 'nonesuch'*status 2" \
  "$(outcome scripts/planted nonesuch)"
