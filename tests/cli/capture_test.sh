#!/usr/bin/env bash
# --pcap: its files, however a sweep is run. wireshark_test.sh looks into them.
source "$(dirname "$0")/_tap.sh"
work_with cluster.lua
run() { atmcast run cluster.lua --no-report "$@"; }
captures() { (cd "$1/pcap" && cksum -- *); }
names() { (cd "$1/pcap" && LC_ALL=C && echo *); }

run --out plain
run --out whole --pcap all -j 1
is "capturing changes no result" "$status $(contents whole)" "0 $(contents plain)"
is "each host of each run has a file" "$(names whole | tr ' ' '\n')" \
  "$(sql whole "SELECT run || '-' || name || '.pcap' FROM nodes WHERE kind = 'host' ORDER BY 1")"
is "of link type SunATM, in nanoseconds" \
  "$(od -An -tx4 -w24 -N24 whole/pcap/1-h1.pcap | awk '{ print $1, $6 }')" "a1b23c4d 0000007b"

for k in 1 2; do run --out part$k --pcap all --shard $k/2 -j 2; done
atmcast merge --no-report --out merged part1 part2
is "merged shards have the same files" "$(captures merged)" "$(captures whole)"
run --out other --shard 2/2
refused "a part without captures is foreign" "--pcap differs" merge --out mixed part1 other

capture bash -c 'ulimit -f 400 && exec "$@"' - "$ATMCAST" run cells --set duration=50ms \
  --trace summary --pcap all --out full
has_line "a full disk stops the sweep" "$status $err" '^3 .*\.pcap: cannot write it.*--resume'
is "and leaves the run to be made again" "$(sql full 'SELECT count(*) FROM runs')" 0

cp -r whole broken
for table in $(sql broken "SELECT name FROM sqlite_schema WHERE type = 'table'"); do
  echo "DELETE FROM $table WHERE run = 3;"
done | sqlite3 broken/trace.db
truncate -s 100 broken/pcap/3-h1.pcap
refused "--resume with other hosts" "--pcap differs: h1, not all" run cluster.lua --out broken --resume --pcap h1
run --out broken --resume --pcap all
is "--resume writes a cut-off file afresh" "$(captures broken)" "$(captures whole)"

atmcast repeat plain --run 4 --pcap h3 --out again --no-report
ok "repeat captures a run afterwards" cmp again/pcap/4-h3.pcap whole/pcap/4-h3.pcap

touch whole/pcap/mine.pcap
run --out whole --force --pcap h3,mcs1
is "--force replaces the captures, and only those" "$status $(names whole)" \
  "0 2-h3.pcap 3-mcs1.pcap 4-h3.pcap 4-mcs1.pcap mine.pcap"
has "a run without the host warns" "$err" "warning: --pcap: unknown host 'h3'"
run --out typo --pcap mars
has "a name that no run has is bad input" "$status $(tail -1 <<<"$err")" "2 atmcast: --pcap mars: no run"
has "with the nearest name" "$err" "did you mean 'mars1'?"

cat >many.lua <<'LUA'
local sim = require "atmcast"
local switch = sim.switch("s")
for _, name in ipairs { "../up", "___up", "Ωμέγα", "a", "A" } do sim.host(name, switch) end
for i = 1, 300 do sim.host("h" .. i, switch) end
for _, name in ipairs { "h1", "h299" } do
  sim.node(name):add("lua"):call(sim.node(name == "h1" and "h2" or "h300"):add("lua").address)
end
sim.run_for(1)
LUA
capture bash -c 'ulimit -n 256 && exec "$@"' - "$ATMCAST" run many.lua --pcap all --no-report --out many
is "names are never paths, and never clash" "$(names many | sed 's/1-h[0-9]*.pcap //g')" \
  "1-A_2.pcap 1-___up.1.pcap 1-___up.pcap 1-a.pcap 1-Ωμέγα.pcap"
is "there may be more hosts than descriptors" "$status $(wc -c <many/pcap/1-h299.pcap)" \
  "0 $(wc -c <many/pcap/1-h1.pcap)"
