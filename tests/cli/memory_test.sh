#!/usr/bin/env bash
# A run keeps to its memory, and one that cannot ends with a message that names what grew.
source "$(dirname "$0")/_tap.sh"
work_with small_machine.c

cat >overload.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { senders = 2, bytes = 9000, duration = 0.1, noise = 0 }
local switch, hosts = sim.switch "s", {}
for i = 0, p.senders do hosts[i + 1] = sim.host("h" .. i, switch) end
sim.deploy("mesh", { hosts = hosts })
hosts[1]:join "224.1.1.1"
sim.run_until(10)
for i = 2, #hosts do hosts[i]:send "224.1.1.1" end
sim.run_until(20)
if p.noise > 0 then sim.fault.noise(hosts[1].link, { rate = p.noise }) end
for i = 2, #hosts do hosts[i]:send("224.1.1.1", { bytes = p.bytes, interval = "10us" }) end
sim.run_for(p.duration)
LUA

# Frames are not folded while their cells are traced.
for level in summary cells; do
  atmcast run overload.lua --set senders=1 --set duration=0.03 --set noise=0,1e-5 --no-report \
    --trace $level --out $level
done
outcomes="SELECT status, fingerprint, delivered FROM results WHERE delivered > 10"
is "folded frames arrive, and are damaged, as others are" "$(sql summary "$outcomes" | xargs)" \
  "$(sql cells "$outcomes" | grep ^ok | xargs)"
is "in both runs" "$(sql summary "$outcomes" | wc -l)" 2

# ASan needs terabytes of addresses.
if is_sanitized; then exit; fi

cc -shared -fPIC -D_GNU_SOURCE small_machine.c -o small_machine.so -ldl
capture env LD_PRELOAD="$work/small_machine.so" "$ATMCAST" run overload.lua --set senders=100,1 \
  --set bytes=1500 --no-report --out small -j 2
has "with no ulimit, the limit follows the machine" "$err" "limit of 75 MiB (three quarters of the machine's"
is "and only the large run gives way" "$(sql small 'SELECT status FROM runs ORDER BY run' | xargs)" "error ok"

ulimit -v 1000000
atmcast run compare --set members=4 --set churn=2 --out compare -j 16
is "compare runs, with its plots, under a cluster's ulimit" "$status$err" 0

ulimit -v 100000

# Each host queues 262,144 cells, or 12 MiB.
atmcast run overload.lua --set senders=16 --set duration=0.02 --no-report --out queued
is "the full queues of 16 hosts fit" "$status" 0

# runs_out NAME LUA PART
runs_out() {
  echo "local sim = require 'atmcast' ${2//$'\n'/}" >greedy.lua
  atmcast run greedy.lua --no-report --force --out greedy
  expect_match "$1" "2 greedy.lua:1: *limit of 73 MiB (three quarters of ulimit -v)*$3*" "$status $err"
}

atmcast run overload.lua --set senders=100 --set bytes=1500 --no-report --out frames
expect_match "too many frames" "2 *overload.lua:12: *it has [1-9]* frames in queues*" "$status $err"
runs_out "a flood of calls" "local s = sim.switch 's'
  local a, b = sim.host('a', s):add('lua', {}), sim.host('b', s):add('lua', {})
  while true do a:call(b.address) end" "calls, open or waiting"
runs_out "a huge network" "sim.topology.grid { rows = 900, columns = 900 }" "switches and hosts"
runs_out "a growing table" "local t = {} while true do t[#t + 1] = {} end" "MiB of Lua's values"
runs_out "one long string" "local s = ('x'):rep(1e9)" "953 MiB of Lua's values"

echo "local t = {} for i = 1, 1.9e6 do t[i] = i end require('atmcast').sweep(t)" >table.lua
refused "an allocation that fails in C" "the run used up all 97 MiB of its memory" run table.lua --out table

# Which allocation fails differs from limit to limit; GLib cannot even report some of them.
seq 60000 | awk '{ print $1 "," ($1 * 7 + 1) % 60000 ",1ms,10Mbps" }' >large.csv
statuses=
for limit in 80000 85000 90000 95000; do
  statuses+=$(ulimit -v $limit && atmcast describe large.csv && echo -n "$status")
done
is "a network that is too large ends in no signal" "$statuses" 3333
