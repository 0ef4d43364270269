# shellcheck shell=bash
# Timing and reporting for scripts/bench, which sets $work to an empty folder and reads $status.
: "${work:?}"

calculate() {
  awk "BEGIN { printf \"%.10g\n\", $1 }"
}

# note WHAT VALUE [UNIT]
note() {
  printf '  %-44s %14.2f   %s\n' "$1" "$2" "${3:-}"
}

# report WHAT VALUE at-least|at-most TARGET
report() {
  local relation='<=' verdict=met
  if [[ $3 == at-least ]]; then relation='>='; fi
  if (($(calculate "($2 $relation $4)") == 0)); then
    # shellcheck disable=SC2034
    verdict=MISSED status=1
  fi
  note "$1" "$2" "target: ${3/-/ } $4, $verdict"
}

# Runs COMMAND once, and prints its seconds and the KiB of its largest process. The seconds are the
# processor's, over all its processes, or with by_clock=1 those that passed.
# cost COMMAND…
cost() {
  local TIMEFORMAT='%3U + %3S'
  [[ -z ${by_clock:-} ]] || TIMEFORMAT=%3R
  rm -rf "$work/out"
  { time /usr/bin/time -f %M -o "$work/memory" "$@" >"$work/log" 2>&1; } 2>"$work/time" || {
    cat "$work/log" >&2
    return 1
  }
  echo "$(calculate "$(<"$work/time")") $(<"$work/memory")"
}

# Sets `seconds` and `kib` to the least of TIMES runs of atmcast. The last one's results stay.
# time_atmcast TIMES ARGUMENT…
time_atmcast() {
  local i
  for ((i = 0; i < $1; i++)); do cost build/atmcast "${@:2}" --out "$work/out"; done >"$work/costs"
  # shellcheck disable=SC2034
  read -r seconds kib < <(sort -g "$work/costs")
}

# The same for a scenario, with $workers (1) processes and the level $trace (summary).
# time_run TIMES SCENARIO [OPTION…]
time_run() {
  time_atmcast "$1" run "$2" -j "${workers:-1}" --trace "${trace:-summary}" --no-report "${@:3}"
}

# Sets `ratio` to the median of PAIRS ratios of a scenario's time with SETTING, such as workers=2,
# to its time without. The two take turns, since a shared machine's speed drifts.
# time_against PAIRS SETTING SCENARIO [OPTION…]
time_against() {
  local pair without by_clock=1
  for ((pair = 0; pair < $1; pair++)); do
    time_run 1 "${@:3}"
    without=$seconds
    (
      declare "$2"
      time_run 1 "${@:3}"
      calculate "$seconds / $without"
    )
  done >"$work/ratios"
  ratio=$(sort -g "$work/ratios" | sed -n "$((($1 + 1) / 2))p")
}

# Sets `ratio` to a sweep's time at the trace level LEVEL over its time at `summary`, on one core.
# Whole sweeps vary by more than the difference. So each run counts with the best of its TIMES
# times, as does the time outside the runs, in which their rows are stored.
# time_level TIMES LEVEL SCENARIO
time_level() {
  local i level by_clock=1
  {
    taskset -c -p "$(grep -oP 'Cpus_allowed_list:\s*\K\d+' /proc/self/status)" $BASHPID >/dev/null
    for ((i = 0; i < $1; i++)); do
      for level in summary "$2"; do
        trace=$level time_run 1 "$3"
        query "'$level', run, wall_s"
        query "'$level', 'outside', $seconds - sum(wall_s)"
      done
    done
  } | sort -t '|' -k 3 -g >"$work/parts"
  # shellcheck disable=SC2034
  ratio=$(awk -F '|' -v level="$2" '!seen[$1, $2]++ { total[$1] += $3 }
    END { print total[level] / total["summary"] }' "$work/parts")
}

# An SQL expression over the last results' table `runs`.
query() {
  sqlite3 "$work/out/trace.db" "SELECT $1 FROM runs"
}

# COMMAND prints lines of "PROGRAM … RATE". Prints each program's best rate, and sets `best_rate` to
# the highest of all.
# best_rates UNIT COMMAND…
best_rates() {
  local i name rate
  for ((i = 0; i < ${REPEATS:-3}; i++)); do "${@:2}"; done >"$work/rates"
  awk '$NF > best[$1] { best[$1] = $NF } END { for (name in best) print name, best[name] }' \
    "$work/rates" | sort -k 2 -g -r >"$work/best"
  while read -r name rate; do note "$name" "$(calculate "$rate / 1e6")" "million $1"; done <"$work/best"
  # shellcheck disable=SC2034
  read -r name best_rate <"$work/best"
}
