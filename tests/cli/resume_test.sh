#!/usr/bin/env bash
# Long sweeps survive kills, Ctrl-C, crashes, endless runs, a full disk and readers.
source "$(dirname "$0")/_tap.sh"
work_with gated.lua
open_gate() { echo 'graph [ node [ id 1 label "s" ] ]' >gate.gml; }
statuses() { sql "$1" 'SELECT run, status FROM runs' | xargs; }
has_run() { [[ -e $1/trace.db && $(sql "$1" "SELECT 1 FROM runs WHERE run = $2") ]]; }
is_gone() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }

# Returns once all runs but the third are stored, with that one's `worker` stopped.
# start_until_gate FOLDER [OPTION…]
start_until_gate() {
  rm -f gate.gml
  "$ATMCAST" run gated.lua -j 2 --no-report --out "$@" >/dev/null 2>"$1.err" &
  background=$!
  await has_run "$1" 4
  await has_run "$1" 2
  await has_run "$1" 1
  worker=$(pgrep -P $background) && kill -STOP "$worker"
}

collect() {
  wait "$background" 2>/dev/null
  status=$?
  background=
}

open_gate
atmcast run gated.lua --no-report --out unbroken

start_until_gate killed
refused "a second command on the folder" "in use by another atmcast" run gated.lua --out killed --resume
refused "even with --force" "in use by another atmcast" run gated.lua --out killed --force
kill -KILL "$background"
collect
await is_gone "$worker"
is "kill -9 loses only the run in progress" "$(statuses killed)" "1|ok 2|ok 4|ok"
atmcast report killed
has "a report shows the missing run" "$(<killed/report.html)" "3 ok, 1 missing"

open_gate
refused "--resume with other seeds" "the seeds differ" run gated.lua --out killed --resume --seed 2
refused "with other values" "'n' differs" run gated.lua --out killed --resume --set n=1,2
refused "with another level" "level differs" run gated.lua --out killed --resume --trace cells
refused "with another shard" "shard differs" run gated.lua --out killed --resume --shard 1/2
{ cat gated.lua && echo '-- edited'; } >edited.lua
refused "with another scenario" "edited.lua differs" run edited.lua --out killed --resume
cp -r killed older
sql older "UPDATE sweep SET value = '0.0.1' WHERE name = 'version'"
refused "with another version" "not 0.0.1" run gated.lua --out older --resume

walls=$(sql killed 'SELECT wall_s FROM runs')
atmcast run "$PWD/gated.lua" --out killed --resume --no-report
is "--resume gives what an unbroken sweep does" "$status $(contents killed)" "0 $(contents unbroken)"
for k in 1 2 3; do atmcast run gated.lua --shard $k/3 --out part$k; done
atmcast merge --no-report --out merged part[123]
is "as do three merged shards" "$status $(contents merged)" "0 $(contents unbroken)"
is "--resume repeats no run" "$(sql killed 'SELECT wall_s FROM runs WHERE run != 3')" "$walls"
echo '# edited' >>gate.gml
refused "--resume with a changed file" "gate.gml differs" run gated.lua --out unbroken --resume

start_until_gate interrupted
kill -INT "$background"
collect
is "Ctrl-C gives 130 and keeps the finished runs" "$status $(statuses interrupted)" "130 1|ok 2|ok 4|ok"
has "and says how to go on" "$(<interrupted.err)" "--resume"
ok "and leaves no worker" is_gone "$worker"

start_until_gate crashed
kill -KILL "$worker"
collect
is "a crash costs one run" "$status $(statuses crashed)" "2 1|ok 2|ok 3|error 4|ok"
has "and is explained" "$(<crashed.err)" "was killed"

start_until_gate endless --timeout 3s
collect
is "--timeout makes an endless run an error, and the others go on" \
  "$status $(sql endless "SELECT count(*), max(run = 3 AND error LIKE '%--timeout%') FROM runs")" "2 4|1"

start_until_gate watched
coproc reader { sqlite3 watched/trace.db; }
echo 'BEGIN; SELECT count(*) FROM runs;' >&"${reader[1]}"
read -r seen <&"${reader[0]}"
open_gate
kill -CONT "$worker"
collect
is "a reader in a transaction does no harm" "$seen $status $(contents watched)" "3 0 $(contents unbroken)"
is "and the trace is one plain file all the same" \
  "$(ls watched) $(sql watched 'PRAGMA journal_mode')" "trace.db delete"
echo .quit >&"${reader[1]}"
wait

open_gate
with_small_disk() { (ulimit -f 400 && exec "$ATMCAST" "$@"); }
capture with_small_disk run gated.lua --seeds 5 --no-report --out full
is "a full disk gives 3, and a sound trace" "$status $(sql full 'PRAGMA integrity_check')" "3 ok"
is "with some of the runs" "$(sql full 'SELECT count(*) BETWEEN 1 AND 19 FROM runs')" 1
atmcast run gated.lua --seeds 5 --no-report --out full --resume
atmcast run gated.lua --seeds 5 --no-report --out roomy
is "which can be resumed" "$(contents full)" "$(contents roomy)"

# Each commit adds at least a page of 4 KiB to the log for each of runs, metrics and their indexes.
with_8_mib() { (ulimit -f 8192 && exec "$ATMCAST" "$@"); }
capture with_8_mib run "$root/bench/trivial.lua" --seeds 600 --no-report --out long
is "a long sweep needs no more room than its trace and a short log" "$status $(sql long 'SELECT count(*) FROM runs')" "0 600"
