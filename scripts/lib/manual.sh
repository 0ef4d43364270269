# shellcheck shell=bash
# The manual's tables and figures of results, as the program $ATMCAST gives them. docs/scripts.md
# describes the files in scripts/manual/. It runs from the project's root.

manual_pages=(README.md docs/*.md)

manual_fail() {
  echo "scripts/renew: $1" >&2
  exit 1
}

# Tells whether the pins have changed since the manual was made.
pins_digest() { grep -v '^#' tests/pins.txt | sha256sum | cut -d ' ' -f 1; }

# run_study FOLDER HIGHEST_STATUS "COMMAND SCENARIO OPTION…"
run_study() {
  local words printed status=0
  read -ra words <<<"$3"
  echo "atmcast $3" >&2
  printed=$("$ATMCAST" "${words[@]}" --trace summary --no-report --out "$1" 2>&1) || status=$?
  ((status <= $2)) || manual_fail "that ended with status $status:"$'\n'"$printed"
}

# Each gnuplot draws a little differently, so a figure counts as new only if its numbers or its
# script are.
# make_figure RESULTS TREE PLOT NAME
make_figure() {
  local mark figure=results/figures/$4.svg
  [[ -e $1/report.html ]] || "$ATMCAST" report "$1" >/dev/null
  [[ -e $1/$3.svg ]] || manual_fail "that study has no plot '$3'"
  mark="<!-- drawn from $(cat "$1/$3".{csv,gp} | cksum) -->"
  if ! grep -qsxF "$mark" "$figure"; then
    mkdir -p "$2/results/figures"
    cat "$1/$3.svg" - <<<"$mark" >"$2/$figure"
  fi
}

# Leaves its tables in WORK/tables, and its figures in WORK/tree.
# make_study WORK SQL_FILE
make_study() {
  local kind rest runs=0 folder=$1/${2##*/} setup=()
  while IFS=: read -r kind rest; do
    case $kind in
    '-- run' | '-- failing run' | '-- search')
      run_study "$folder/$((++runs))" "$([[ $kind == *failing* ]] && echo 1 || echo 0)" "${kind##* }$rest"
      ((runs == 1)) || setup+=(-cmd "ATTACH '$folder/$runs/trace.db' AS run$runs")
      ;;
    '-- figure') make_figure "$folder/$runs" "$1/tree" "$(cut -d ' ' -f 2 <<<"$rest")" "${rest##* }" ;;
    esac
  done <"$2"
  mkdir -p "$1/tables"
  (cd "$1/tables" && sqlite3 -init /dev/null -batch -bail -header -tabs -nullvalue NULL "${setup[@]}" \
    "$folder/1/trace.db") <"$2" || manual_fail "the SQL of $2 failed"
}

# Prints the page with the tables that WORK has between their markers.
# fill_page WORK PAGE
fill_page() {
  awk -v folder="$1/tables" '
    /^<!-- end of table -->$/ { is_within = 0 }
    !is_within { print }
    /^<!-- table [^ ]+ -->$/ {
      file = folder "/" $3 ".md"
      for (rows = 0; (getline row <file) > 0; rows++) print (rows ? "" : "\n") row
      if (rows) print ""
      is_within = rows > 0
      close(file)
    }
    END { exit is_within }' "$2" || manual_fail "$2 lacks a line '<!-- end of table -->'"
}

# Writes the pages and figures anew under WORK/tree.
# make_manual WORK SQL_FILE…
make_manual() {
  local file
  for file in "${@:2}"; do make_study "$1" "$file"; done
  for file in "$1"/tables/*; do
    [[ -e $file ]] || continue
    grep -qxF "<!-- table ${file##*/} -->" "${manual_pages[@]}" ||
      manual_fail "no page has the line '<!-- table ${file##*/} -->'"
    LC_ALL=C awk -f scripts/manual/table.awk "$file" >"$file.md" ||
      manual_fail "the table '${file##*/}' is empty, or holds a NULL:"$'\n'"$(<"$file.md")"
  done
  mkdir -p "$1/tree/docs"
  while read -r file; do
    fill_page "$1" "$file" >"$1/tree/$file"
  done < <(grep -l '^<!-- table ' "${manual_pages[@]}")
}
