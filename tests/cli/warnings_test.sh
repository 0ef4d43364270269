#!/usr/bin/env bash
# A run that cannot have done what was meant ends with a warning that says why.
source "$(dirname "$0")/_tap.sh"
work_with

# try LUA: runs it with the hosts a and b, of which a then sends to b.
try() {
  cat >try.lua <<LUA
local sim = require "atmcast"
local here = sim.switch("here")
local a, b = sim.host("a", here)
$1
sim.run_until(10)
b:join("224.1.1.1")
a:send("224.1.1.1", { interval = 1 })
sim.run_for(20)
LUA
  atmcast run try.lua --no-report
}
mesh='b = sim.host("b", here) sim.deploy("mesh", { hosts = { a, b } })'

try "$mesh sim.fault.drop { message = 'MARS_JOIN' } sim.fault.reject { to = b }"
is "a sound run has none" "$status$err" 0

try "$mesh sim.fault.drop { message = 'MC-JOIN' } sim.fault.reject { from = b, to = a }"
has "a message that never came" "$err" "try.lua: sim.fault.drop found no MC-JOIN to strike"
has "a call that never came" "$err" "sim.fault.reject found no calls from b to a to strike"
is "are no failure" "$status" 0

try 'b = sim.host("b", sim.switch("there")) sim.deploy("mesh", { hosts = { a, b } })'
has "a forgotten link" "$err" "nothing that a sent to 224.1.1.1 reached b or any other member; no links join here to there"

try 'b = sim.host("b", sim.lan("office")) sim.deploy("mesh", { hosts = { a } })'
has "a forgotten router" "$err" "no router passed it between LAN and ATM"

try 'b = sim.host("b", here) sim.host("s", here):add("hms_server") a:add("hms_user") b:add("hms_user")'
has "a group that no server has" "$err" "s/hms_server counted 'unknown_group'"

try 'b = sim.host("b", here) sim.deploy("earth", { hosts = { a, b } }) b:reserve("224.2.2.2", { sender = a })'
has "a forgotten join" "$err" "b's reservation stays pending, as it has not joined 224.2.2.2"

try 'b = sim.host("b", here) sim.deploy("mcs", { hosts = { a, b }, groups = { "224.1.1.1" }, server = { max_vcs = 3 } })'
has "a full port" "$err" "cause 45"

try "$mesh local there = sim.switch('there') sim.link(here, there, { rate = '10Mbps' })
sim.background(here, there, { rate = '9.9Mbps', traffic = { service = 'cbr', pcr = '9.9Mbps' } })"
has "background load whose call is refused" "$err" "never"
