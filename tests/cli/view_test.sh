#!/usr/bin/env bash
# atmcast view, and the replays that failures lead to. view_page.mjs drives the pages in a browser.
source "$(dirname "$0")/_tap.sh"
work_with format1
lesson=$root/examples/lesson.lua

cat >own.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { fails = false, meddles = false, hosts = 0 }
local switch = sim.switch "s"
local odd, peer = sim.host([[</script><img src=x onerror=alert(1)>@PARTS@]], switch), sim.host("peer", switch)
for i = 1, p.hosts do sim.host("h" .. i, switch) end
local callers, ticks = {}, 0
local server = odd:add("lua", {
  on_start = function() sim.every(1, function() ticks = ticks + 1 end) end,
  on_call = function(vc) callers[vc.peer] = true end,
  describe = function()
    if p.meddles then ticks = 100 end
    return { role = "<b>boss</b>", callers = callers, ticks = ticks, due_at = 10 }
  end,
})
local client = peer:add("lua", { describe = function() error "no state here" end })
sim.run_until(2)
client:call(server)
sim.run_until(3.5)
if ticks > 50 then client:call(server) end
sim.expect(not p.fails, "it broke")
sim.run_until(5)
LUA

atmcast run "$lesson" --set arch=mcs --set story=failover --trace frames --no-report --out failover
atmcast view failover
is "it names the file that it writes, and leaves nothing out" "$status $out$err" "0 Replay: failover/replays/run-1.html"
atmcast view failover --out again.html
ok "the same run gives the same file" cmp -s again.html failover/replays/run-1.html
atmcast view failover --from 22 --to 27 --out stretch.html

atmcast run "$lesson" --set arch=mesh,mcs,hms,earth --set story=join,failover,move --trace summary --out all
remarks=$(for run in {1..12}; do "$ATMCAST" view all --run "$run" 2>&1 >/dev/null; done)
is "watching changes no run, under any architecture" "$remarks" ""
has "the report leads to a replay, at the first join" "$(<all/report.html)" 'href="replays/report-1.html#t=10"'
ok "which is there" test -s all/replays/report-1.html

atmcast run own.lua --set meddles=false,true --set hosts=0,400 --no-report --out own
atmcast view own --run 1
is "an error in describe does not end the run" "$status $err" "0 "
atmcast view own --run 3
atmcast view own --run 2
has "a describe that alters the run is found out" "$err" "The run does not repeat: its fingerprint was"

cp -r failover old
sql old "UPDATE runs SET fingerprint = 'other'"
atmcast view old
has "a run that does not repeat is shown from its trace" "$status $err" "0 atmcast: The run does not repeat"
atmcast view format1/1 --out format1.html
is "so is one of format 1" "$status" 0

atmcast test own.lua --set fails=true
has "a failed test leads to its replay" "$out" "# replay: results/charts/1-own.html#t=3.5"
atmcast run own.lua --set fails=true --out failed
has "so does a failed run's report" "$(<failed/report.html)" 'href="replays/report-1.html#t=3.5"'
cat >fragile.lua <<'LUA'
local sim = require "atmcast"
sim.deploy("mesh", { hosts = { sim.host("h", sim.switch "s") } })
sim.chaos { from = 1, to = 3 }
sim.run_until(3.5)
sim.expect(false, "it broke")
LUA
atmcast explore fragile.lua --runs 1 --out found
has "and a finding" "$out" "replay: found/finding-1.html#t=3.5"

# The MARS knows of no member for a while after each join, so one row of losses has two spells.
cat >spells.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { breaks = false }
local switch, group, phase = sim.switch "s", "224.1.1.1", "first"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
sim.host("idle", switch):add("lua", { describe = function() return { phase = phase } end })
sim.at(10, function() phase = "second" end)
sim.run_until(20)
phase = "third"
a:send(group, { interval = "500ms" })
b:join(group)
sim.run_until(35.2)
sim.fault.loss(b.link, { rate = "90%", duration = 2 })
sim.run_until(40.1)
b:leave(group)
sim.run_until(42)
b:join(group)
assert(not p.breaks, "it broke")
sim.run_until(55)
LUA
atmcast run spells.lua --set breaks=false,true --no-report --out spells
atmcast view spells
atmcast view spells --run 2
has "a run that an error ended is said to be one" "$err" "The run ends early, with an error: spells.lua:18: it broke"

# A new MiB of state each second: the 72 that a page may hold are full at 71 s.
cat >bulky.lua <<'LUA'
local sim = require "atmcast"
local n = 0
local function describe() return { [("x"):rep(1 << 20) .. n] = 1 } end
sim.host("a", sim.switch "s"):add("lua", { describe = describe })
sim.every(1, function() n = n + 1 end)
sim.run_until(80)
LUA
cat >flood.lua <<'LUA'
local sim = require "atmcast"
local switch = sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
b:join "224.1.1.1"
sim.run_until(5)
a:send("224.1.1.1", { bytes = 64, interval = "50us" })
sim.run_until(25)
LUA
if ! is_sanitized; then
  atmcast run bulky.lua --no-report --out bulky
  refused "a run that is too large for a page" "such as --from 0 --to 35.5" view bulky
  atmcast view bulky --from 0 --to 35.5
  is "the stretch that it suggests fits" "$status $err" "0 "
  atmcast run flood.lua --no-report --out flood
  atmcast view flood
  has "packets that do not fit are left out, and named" "$status $err" "0 atmcast: Single packets are left out"
fi

refused "a run that is not there" "--run" view failover --run 2
refused "a time after the end" "--from: the run ends at 60" view failover --from 61
refused "a file of another kind" "ends in .html" view failover --out failover/trace.db

if ! is_sanitized; then
  capture timeout 600 node "$root/tests/cli/view_page.mjs"
  while IFS=$'\t' read -r name actual expected; do is "$name" "$actual" "$expected"; done <<<"$out"
  is "the browser's part came to its end" "$status $err" "0 "
fi
