# shellcheck shell=bash
# Runs checks side by side, and counts them. The caller sets $cores, and $logs to an empty folder.
: "${cores:?}" "${logs:?}"

check_count=0

# Prints "PASSED FAILED SKIPPED [CAUSE]" for the TAP in FILE. A program that stops early, tests
# nothing or exits with an error fails, whatever its lines say.
# count_tap FILE STATUS
count_tap() {
  LC_ALL=C awk -v status="$2" '
    /^ok( |$)/ { if (toupper($0) ~ /# SKIP/) skipped++; else passed++ }
    /^not ok( |$)/ { failed++ }
    /^1\.\.[0-9]+/ { planned = substr($1, 4) + 0; has_plan = 1 }
    END {
      ran = passed + failed + skipped
      if (status == 124) cause = "timed out"
      else if (status != 0) cause = "exit status " status
      else if (!has_plan) cause = "no TAP plan"
      else if (planned != ran) cause = "planned " planned " but ran " ran
      else if (ran == 0) cause = "no tests"
      print passed + 0, failed ? failed : cause != "", skipped + 0, cause
    }' "$1"
}

# judge tap|status NAME LOG COMMAND…
judge() {
  local format=$1 name=$2 log=$3 status=0 start=$SECONDS passed failed skipped cause
  shift 3
  # Sanitizers report to files, so that a fault counts even in a process whose status is ignored.
  ASAN_OPTIONS=log_path=\"$log.sanitizer\":exitcode=99 \
    UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1:exitcode=99 \
    "$@" </dev/null >"$log" 2>&1 || status=$?

  if [[ $format == tap ]]; then
    read -r passed failed skipped cause < <(count_tap "$log" "$status")
  else
    passed=$((status == 0)) failed=$((status != 0)) skipped=0 cause="exit status $status"
  fi
  if cat "$log".sanitizer.* >>"$log" 2>/dev/null && grep -q 'ERROR: .*Sanitizer' "$log"; then
    failed=$((failed ? failed : 1)) cause="sanitizer report"
  fi

  echo "$passed $failed $skipped $name" >"$log.count"
  if ((failed == 0)); then
    echo "ok      $name ($passed in $((SECONDS - start)) s)"
  else
    echo "FAILED  $name${cause:+: $cause}
$(grep -av '^ok ' "$log" | head -n 200 | sed 's/^/        /')"
  fi
}

# Starts COMMAND once a core is free. It prints TAP, or is one check that its exit status decides.
# check tap|status NAME COMMAND…
check() {
  local log=$logs/$((++check_count))
  while (($(jobs -pr | wc -l) >= cores)); do
    wait -n || true
  done
  echo "0 1 0 $2" >"$log.count" # stands if the job is killed
  judge "$1" "$2" "$log" "${@:3}" &
}

# Waits for the last check to be started, and succeeds if it passed.
last_check_passed() {
  wait
  [[ $(cut -d ' ' -f 2 "$logs/$check_count.count") == 0 ]]
}

# Prints the closing line, and succeeds if something passed and nothing failed.
summarise_checks() {
  wait
  find "$logs" -name '*.count' -exec cat {} + | awk '
    { passed += $1; failed += $2; skipped += $3 }
    $2 > 0 { $1 = $2 = $3 = ""; sub(/^ +/, ""); print "Failed: " $0 }
    END {
      printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
      exit failed > 0 || passed == 0
    }'
}
