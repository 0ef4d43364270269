#!/usr/bin/env bash
# atmcast diff.
source "$(dirname "$0")/_tap.sh"
work_with format1
lesson=$root/examples/lesson.lua

# RFC 2149 §5.5: after the last HELLO at 20 s, the detection and the election each take dead_factor s.
atmcast run "$lesson" --set arch=mcs --set story=failover --set dead_factor=3,5 --trace summary --no-report --out two
atmcast diff two:1 two:2
is "runs that part give status 1" "$status $err" "1 "
has_line "it names the parameter" "$out" '^  dead_factor +3 +5$'
expect_match "the first HELLO differs only in content" \
  "*first message whose content differs*s  mcs1 sends HELLO on VC *In A: dead_factor=3*In B: dead_factor=5*" "$out"
has_line "what happens changes with the detection" "$out" 'first change .* at 23\.000[0-9]* s, only in A: mcs2/mcs: hello_missed'
expect_match "with what led to it" "*What led to it*mcs2 gets HELLO*20.500000000 s  a fault starts: hang mcs1*Then only in A*" "$out"
has_line "and what the other run does" "$out" '^ +25\.000[0-9]* s  mcs2/mcs: hello_missed'
has_line "the takeover in A" "$out" 'takeover in A is at 26\.000[0-9]* s: mcs2/mcs: elected'
has_line "the takeover in B" "$out" 'takeover in B is at 30\.000[0-9]* s: mcs2/mcs: elected'
has_line "the metrics that moved" "$out" '^  failover_takeover_s +3 s +5 s$'
lacks "and no others" "$out" "data_vcs"

atmcast run "$lesson" --set dead_factor=3,5 --no-report --out mesh
atmcast diff mesh mesh/trace.db:2
is "a parameter without effect gives status 0" "$status" 0
expect_match "and is still named" "*dead_factor*The runs do not part*Metrics do not differ." "$out"

cat >sizes.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { bytes = sim.sweep { 100, 101 } }
local switch = sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("mesh", { hosts = { a, b } })
b:join "224.1.1.1"
sim.run_until(5)
a:send("224.1.1.1", { bytes = p.bytes })
sim.run_until(6)
LUA
atmcast run sizes.lua --no-report --out sizes
atmcast diff sizes:1 sizes:2
has "runs can part over a packet, which has 12 octets of headers" "$out" "only in A: a sends a frame of 112 octets"
lacks "with no message that differs" "$out" "content differs"

cat >call.lua <<'LUA'
local sim = require "atmcast"
local p = sim.params { calls = sim.sweep { false, true } }
local switch = sim.switch "s"
local a, b = sim.host("a", switch):add "lua", sim.host("b", switch):add "lua"
sim.run_until(1)
if p.calls then b:call(a) end
sim.record("wait_s", p.calls and 0.0020001 or 0.0020002)
sim.run_until(p.calls and 3 or 2)
LUA
atmcast run call.lua --no-report --out call
atmcast diff call:1 call:2
has_line "a parameter reads as it was given" "$out" '^  calls +false +true$'
has "a call comes before its leaf" "$out" "only in B: b asks for VC 1"
has "runs of unequal length are said to be so" "$out" "A ends at 2.000000000 s, and B at 3.000000000 s."
has_line "close metrics keep their unit" "$out" '^  wait_s +2\.00020* ms +2\.00010* ms$'

# As if an earlier program had made it: its trace is all that is left of the run.
cp -r mesh old
sql old "UPDATE runs SET fingerprint = 'other';
  UPDATE leaves SET connected_s = connected_s + 1 WHERE node = 'newcomer' AND connected_s > 20"
atmcast diff old mesh
has "a run that does not repeat is said to" "$out" "A does not repeat: its fingerprint was other"
has_line "and its trace is compared" "$out" 'at 20\.[0-9]* s, only in B: VC [0-9]+ reaches newcomer'
atmcast diff format1/1 mesh
is "a trace of format 1 can be compared" "$status $err" "1 "

refused "a run that is not there" "lacks run 3; its runs count from 1 to 2" diff two:1 two:3
refused "a folder that is not there" "nowhere" diff two nowhere:1
