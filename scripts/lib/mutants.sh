# shellcheck shell=bash
# Builds mutants and judges them, for scripts/mutate. It runs in a built copy of the tree.
#
# A check is a kind and its words: `unit NAME`, `test FILE`, `pin FILE` (a test that pins its
# fingerprint), `study FILE FLAG…` (one of tests/pins.txt) or `chaos FILE FLAG…`.
# A variant is a folder with some objects, a library that has them, and programs linked with that.
: "${work:?}" "${pin_rows_sql:?}" "${explorer_runs:?}"

# The files for which each scenario is explored. Their first seeds are checks too. Studies are named
# by their paths, or the program would take them from the tree that it was built in.
explorations='
models/mars/(endpoint|server|[a-z]*\.c)  scenarios/chaos.lua --set arch=mesh,mcs --set repairs=true --set moves=2
models/(scsp|mars/distributed)           scenarios/chaos.lua --set arch=mesh,mcs --set repairs=true --set sync=scsp
models/mcs                               scenarios/chaos.lua --set arch=mcs --set repairs=true
models/(earth|rsvp)                      scenarios/chaos.lua --set arch=earth --set repairs=true --set reservations=8
models/earth/(mis|server)                scenarios/chaos.lua --set arch=earth --set repairs=true --set sync=scsp
models/hms                               scenarios/chaos.lua --set arch=hms --set repairs=true --set moves=2
models/hms                               scenarios/chaos_hierarchy.lua
models/(mrouter|igmp|rsvp)               scenarios/chaos_routed.lua
sim/atm/signalling                       scenarios/chaos.lua --set arch=mesh,hms --set repairs=true --set saal=sscop --set silent=true
'
chaos_seeds=3

list_checks() {
  local file study
  for file in tests/unit/*_test.c; do echo "unit $(basename "$file" .c)"; done
  find tests/scenarios scenarios/findings -name '[!_]*.lua' | sort | while read -r file; do
    if grep -q expect_fingerprint "$file"; then echo "pin $file"; else echo "test $file"; fi
  done
  pinned_studies tests/pins.txt | sed -E 's/ / --set /g; s|^[^ ]*|study scenarios/&.lua|'
  while read -r _ study; do
    [[ -z $study ]] || echo "chaos $study --seeds $chaos_seeds"
  done <<<"$explorations"
}

# Building.

# Compiles SOURCE in the place of FILE, to an object that has the name of FILE's in the library.
# Optimising would take longer than most mutants live.
# compile VARIANT SOURCE FILE
compile() {
  local command object=$1/${3//\//_}.o
  command=$(grep -m 1 -F -- "-c ../$3" "$work/commands.txt")
  command=${command%% -MD *}
  (cd build && eval "${command#*ccache } -w -O0 -o ${object@Q} -c ${2@Q}")
}

# link_variant VARIANT TARGET, where TARGET is such as atmcast or tests/unit/core_test
link_variant() {
  local command program=$1/${2##*/} library=$1/libatmcast.a
  [[ -e $library ]] || { cp build/libatmcast.a "$library" && ar rs "$library" "$1"/*.o; } || return
  command=$(grep -m 1 -F -- " -o $2 " "$work/commands.txt")
  command=${command/" -o $2 "/" -o ${program@Q} "}
  (cd build && eval "${command/" libatmcast.a "/" ${library@Q} "}")
}

# Running.

# Fails as the check does, and leaves its runs' fingerprints and metrics in VARIANT/rows.txt.
# run_check VARIANT SECONDS KIND WORD…
run_check() {
  local variant=$1 limited=(timeout --kill-after 2 "$2") status=0
  local test=("${limited[@]}" "$variant/atmcast" test "$4" -j 1 --charts "$variant/charts")
  : >"$variant/rows.txt"
  case $3 in
  unit)
    [[ -x $variant/$4 ]] || link_variant "$variant" "tests/unit/$4" || return
    "${limited[@]}" "$variant/$4" || status=$?
    ;;
  test | pin) "${test[@]}" --with scripts/lib/show_fingerprint.lua >"$variant/rows.txt" || status=$? ;;
  finding) "${test[@]}" || status=$? ;;
  study | chaos)
    rm -rf "$variant/out"
    "${limited[@]}" "$variant/atmcast" run "${@:4}" -j 1 --trace summary --no-report \
      --out "$variant/out" || status=$?
    sqlite3 "$variant/out/trace.db" "$pin_rows_sql" >"$variant/rows.txt"
    ;;
  esac </dev/null >"$variant/log.txt" 2>&1
  return $status
}

# Runs a check with the probes, and writes a row for each mutant that it reaches: the mutant, the
# milliseconds, the exit status, and the check with its number.
# survey NUMBER KIND WORD…
survey() {
  local variant=$work/checks/$1 status=0 start=${EPOCHREALTIME/[.,]/} took
  mkdir "$variant"
  ln -s "$work"/probe/{atmcast,libatmcast.a} "$variant"
  : >"$variant/reached.txt"
  MUTANT_LOG=$variant/reached.txt run_check "$variant" 900 "${@:2}" || status=$?
  took=$(((${EPOCHREALTIME/[.,]/} - start) / 1000))
  if ((status > 0)) && [[ $2 == unit || $2 == test ]]; then
    echo "scripts/mutate: left out, as it fails with no mutant: ${*:2}" >&2
    : >"$variant/reached.txt"
  fi
  sort -u "$variant/reached.txt" | awk -v rest="$took $status $*" '{ print $1, rest }' \
    >"$variant/survey.txt"
  rm -rf "$variant/out" "$variant"/*_test
}

# Judging. Each of these prints its evidence, or fails if it has none.

# The checks of these kinds that reach a mutant, each with a time limit. The quickest come first,
# but before them those that are named after the mutant's folder.
# checks_for NUMBER FILE KIND_PATTERN
checks_for() {
  awk -v mutant="$1" -v file="$2" -v kinds="^($3)$" '
    BEGIN { split(file, path, "/"); folder = path[1] == "sim" ? path[3] : path[2] }
    $1 == mutant && $5 ~ kinds {
      $1 = $2 * (index($6, folder) ? 1 : 10)
      $2 = 20 + int($2 / 100)
      print
    }' "$work/survey.txt" | sort -n | cut -d ' ' -f 2-
}

# A check counts only if it fails with the mutant, and passes without.
# tells_apart NUMBER SECONDS KIND WORD…
tells_apart() {
  ! run_check "$work/$1" "${@:2}" && run_check "$work/$1/original" "${@:2}"
}

# A study counts if one of its own expectations fails, or it crashes.
# failing_test NUMBER FILE
failing_test() {
  local seconds status check number
  while read -r seconds status number check; do
    [[ $status == 0 ]] || continue
    # shellcheck disable=SC2086 # a check is words
    if tells_apart "$1" "$seconds" $check; then echo "${check#* }" && return; fi
    mv "$work/$1/rows.txt" "$work/$1/rows-$number.txt"
  done < <(checks_for "$1" "$2" 'unit|test' && checks_for "$1" "$2" study)
  return 1
}

# differing_run NUMBER FILE KIND_PATTERN
differing_run() {
  local seconds number check rows
  while read -r seconds _ number check; do
    rows=$work/$1/rows-$number.txt
    if [[ ! -f $rows ]]; then
      # shellcheck disable=SC2086 # a check is words
      run_check "$work/$1" "$seconds" $check || true
      rows=$work/$1/rows.txt
    fi
    cmp -s "$work/checks/$number/rows.txt" "$rows" || { echo "${check#* }" && return; }
  done < <(checks_for "$@")
  return 1
}

# Shrinking a run that hangs could take hours, so in the end it is interrupted as by Ctrl-C.
# explore VARIANT RUNS FILE FLAG…
explore() {
  rm -rf "$1/found"
  timeout --signal INT --kill-after 30 $((60 + $2)) "$1/atmcast" explore "${@:3}" --runs "$2" \
    --first -j 1 --timeout 20s --out "$1/found" </dev/null >"$1/log.txt" 2>&1
}

# own_finding NUMBER FILE
own_finding() {
  local studies=() files study finding status
  while read -r files study; do
    if [[ -n $files && $2 =~ ^$files ]]; then studies+=("$study"); fi
  done <<<"$explorations"
  for study in "${studies[@]}"; do
    status=0
    # shellcheck disable=SC2086 # a study is words
    explore "$work/$1" $(((explorer_runs - 1) / ${#studies[@]} + 1)) $study || status=$?
    for finding in "$work/$1"/found/finding-*.lua; do
      if [[ -f $finding ]] && tells_apart "$1" 60 finding "$finding"; then echo "$study" && return; fi
    done
    ((status == 0)) || echo "scripts/mutate: exploring mutant $1 ended early, with status $status" \
      "and no finding of its own: $study" >&2
  done
  return 1
}

# Prints the verdict, a tab, and the evidence.
# judge_mutant NUMBER FILE
judge_mutant() {
  local variant=$work/$1 evidence
  mkdir -p "$variant/original"
  ln -s "$PWD"/build/{atmcast,tests/unit/*_test} "$variant/original"
  if ! { compile "$variant" "$work/sources/$1.c" "$2" && link_variant "$variant" atmcast; } \
    >"$variant/log.txt" 2>&1; then
    printf 'unbuilt\t'
  elif evidence=$(failing_test "$@"); then
    if ((${explores_all:?})) && own_finding "$@" >/dev/null; then printf both; else printf tests; fi
    printf '\t%s' "$evidence"
  elif ((explorer_runs > 0)) && evidence=$(own_finding "$@"); then
    printf 'explorer\t%s' "$evidence"
  elif evidence=$(differing_run "$@" 'study|pin'); then
    printf 'pin\t%s' "$evidence"
  elif evidence=$(differing_run "$@" test || differing_run "$@" chaos); then
    printf 'missed\t%s' "$evidence"
  elif [[ -n $(checks_for "$@" '.*') ]]; then
    printf 'same\t'
  else
    printf 'unreached\t'
  fi
}
