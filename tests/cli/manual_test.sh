#!/usr/bin/env bash
# The manual's tables of results are those that scripts/renew writes.
source "$(dirname "$0")/_tap.sh"
cd "$root" || exit
source scripts/lib/manual.sh

is "each table has one query and one place" \
  "$(sed -n 's/^<!-- table \(.*\) -->$/\1/p' "${manual_pages[@]}" | sort)" \
  "$(sed -n 's/^\.once //p' scripts/manual/*.sql | sort -u)"
is "each figure has its study" "$(ls results/figures)" \
  "$(sed -n 's/^-- figure: .* \(.*\)/\1.svg/p' scripts/manual/*.sql | sort)"
is "the manual shows each command" "$(comm -23 \
  <(sed -n 's/^-- \(failing \)\?\(run\|search\): /atmcast \2 /p' scripts/manual/*.sql | sort -u) \
  <(grep -oh 'atmcast \(run\|search\) [^`]*' "${manual_pages[@]}" | sort -u))" ""

# The deviation of 1, 2, 3 is 1, so the margin is 4.303 / sqrt(3).
is "an array becomes a mean with its interval" \
  "$(printf 'a\tb\tc\td\n[1,2,3] s\t[1000,2000,3000]\t[0.5,0.5]\t[1,null]\n' |
    awk -f scripts/manual/table.awk | tail -n 1)" "| 2.0 ± 2.5 s | 2,000 ± 2,500 | 0.5 | never |"

mkdir "$work/docs"
ln -s "$root/scripts" "$work"
echo 'require("atmcast").record("height", 7)' >"$work/tall.lua"
printf '%s\n' '-- run: tall.lua' '.once tall' 'SELECT height AS "Height" FROM results;' >"$work/tall.sql"
printf '%s\n' Above '<!-- table tall -->' '| Stale |' '<!-- end of table -->' Below >"$work/docs/tall.md"
(cd "$work" && manual_pages=(docs/tall.md) && make_manual "$work/new" tall.sql 2>/dev/null)
is "a table is written between its markers" "$(xargs <"$work/new/tree/docs/tall.md")" \
  "Above <!-- table tall --> | Height | | --- | | 7 | <!-- end of table --> Below"

is "the manual is as new as the pins; if not, run scripts/renew manual" \
  "$(<scripts/manual/pins.sha256)" "$(pins_digest)"
