#!/usr/bin/env bash
# Every bundled study gives what tests/pins.txt holds, in the optimised and the sanitized build alike.
source "$(dirname "$0")/_tap.sh"
source "$root/scripts/lib/pins.sh"
pins=$root/tests/pins.txt

while read -ra study; do
  changes=$(diff <(pinned_rows "$pins" "${study[*]}") <(pin_rows "$work/out" "${study[@]}" 2>&1))
  tap_result $? "${study[*]}" "$pin_advice"$'\n'"$changes"
done < <(pinned_studies "$pins")

bundled=$(cd "$root/scenarios" && find . -name '[a-z]*.lua' ! -path './findings/*' \
  ! -path './architectures/*' | sed 's/^..//; s/\.lua$//' | sort)
is "no study is left out" "$(pinned_studies "$pins" | cut -d ' ' -f 1 | sort -u)" "$bundled"
