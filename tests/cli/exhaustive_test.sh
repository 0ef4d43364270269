#!/usr/bin/env bash
# atmcast explore: exhaustive search, churn, lasting faults, sim.watch and sim.sometimes.
source "$(dirname "$0")/_tap.sh"
cd "$work" || exit

# explore FOLDER SCENARIO [FLAG…]
explore() { atmcast explore "${@:2}" --out "$1" --force; }

# All that an exploration wrote, but its speed and its folder's name.
written() { sed -E "/\"part-tables\"/d; s/ \([0-9.]+ s, .*//; s|$1/||" "$1"/*; }

# scenario FILE: a cluster of two, and then what is on standard input.
scenario() {
  cat >"$1" <<'LUA'
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
local servers = sim.deploy("mesh", { hosts = { a, b }, mars = 2, repairs = true })
sim.run_until(5)
LUA
  cat >>"$1"
}

# Exhaustive search. A join that changes nothing else is two messages: the request, and its copy
# to both members. Of the copy, either leaf or both can be dropped.

scenario join.lua <<'LUA'
sim.chaos { to = 20, kinds = "drop" }
b:join(group)
sim.run_until(20)
LUA
explore one join.lua --exhaustive 1
has_line "one fault: none, or one of four" "$out" '^no violation in all 5 schedules of up to 1 fault$'

# After the request is dropped, its repeat and the copy offer four more. After the copy is dropped
# for both or for b, the repeat and its private answer offer two. After a, b may be dropped too.
explore two join.lua --exhaustive 2
has_line "later faults follow from earlier ones" "$status $out" \
  "no violation in all $((5 + 4 + 2 + 2 + 1)) schedules of up to 2 faults$"
explore short join.lua --exhaustive 2 --runs 8
has "it says how far it got" "$out" "stopped early, after 3 of the 9 schedules of 2 faults"

sed 's/"drop"/"duplicate"/' join.lua >twice.lua
explore twice twice.lua --exhaustive 2
has "a duplicate that changes nothing is not built upon" "$out" "not extended, for ending in a duplicate"

cat join.lua - >fragile.lua <<'LUA'
sim.expect(#sim.messages { type = "MARS_JOIN", from = servers.mars[1] } > 2, "the join is answered")
LUA
explore fragile fragile.lua --exhaustive 1
is "no one fault breaks this" "$status" 0
explore fragile fragile.lua --exhaustive 2 -j 1
expect_match "two do, and the finding repeats" "1 *shrunk to 2 faults*tried all*" "$status $out"
lacks "exactly" "$out" "does not fail in quite the same way"
explore fragile2 fragile.lua --exhaustive 2 -j 3
is "at any -j" "$(written fragile2)" "$(written fragile)"
refused "K has a range" "--exhaustive" explore join.lua --exhaustive 0

# Churn.

scenario churn.lua <<'LUA'
a:send(group, { interval = 5, bytes = 40 })
sim.chaos { to = 60, churn = { b }, permanent = true }
sim.run_until(60)
sim.expect(b:received(group) == 0, "b hears nothing")
LUA
explore churn churn.lua --runs 150 -j 1
expect_match "a bug that needs only a join shrinks to it" \
  '*shrunk to 1 step*function() sim.node("b"):join("224.1.1.1") end)*' "$out"
explore churn2 churn.lua --runs 150 -j 3
is "aimed and enumerated runs are the same at any -j" "$(written churn2)" "$(written churn)"
atmcast test churn/finding-1.lua
is "and its file fails" "$status" 1

scenario always.lua <<'LUA'
sim.chaos { to = 10 }
sim.expect(false)
LUA
explore always always.lua --runs 4
expect_match "a bug that needs no fault is found" "1 *shrunk to 0 faults*" "$status $out"

# Faults without end, and sim.sometimes.

scenario lasting.lua <<'LUA'
local first, backup = table.unpack(servers.mars)
sim.chaos { to = 20, kinds = "crash", targets = servers, permanent = true }
sim.sometimes("asked as time passes", function() return not first.working end)
sim.run_until("30min")
sim.sometimes("one is dead for good", not first.working or not backup.working)
sim.sometimes("both are", not first.working and not backup.working)
LUA
explore lasting lasting.lua --runs 60
has "some faults never end" "$out" "sometimes 'one is dead for good': in "
has "a function is asked all along" "$out" "sometimes 'asked as time passes': in "
has "but none beyond what is promised" "$out" "sim.sometimes 'both are' never held"
expect_match "a condition that never holds fails the exploration" "1 0 findings*" "$status $out"

# sim.watch.

scenario storm.lua <<'LUA'
sim.watch { message_rate = 10 }
sim.every("20ms", function() (a:has_joined(group) and a.leave or a.join)(a, group) end)
sim.run_for(20)
LUA
atmcast test storm.lua
has "a storm is a violation" "$out" "keeps sending MARS_"

cat >late.lua <<'LUA'
local sim = require "atmcast"
local group, switch = "224.1.1.1", sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
sim.deploy("earth", { hosts = { a, b }, options = { mis = { senders = { b } } } })
sim.watch()
b:join(group)
a:send(group, { interval = 1, bytes = 40 })
sim.run_for(60)
LUA
atmcast test late.lua
expect_match "so is a member that is never served" "*outage: from a to 224.1.1.1 at b*without faults*" "$out"

# Nothing is dropped in silence.

scenario idle.lua <<'LUA'
sim.chaos { from = 10, to = 20, kinds = { "cut", "partition" }, churn = { a }, changes = { "join", "reserve" } }
LUA
atmcast run idle.lua --no-report --out idle
has "a kind without a target" "$out$err" "the kind 'partition' has nothing to strike"
has "a change that no host can make" "$out$err" "can make the change 'reserve'"
has "steps that are never reached" "$out$err" "the scenario ends before"
