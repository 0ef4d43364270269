-- RFC 2149 §5.5.1: a candidate counts only votes for itself, and a voter heeds only its candidate.
local sim = require "atmcast"
local cluster = require "_cluster"
local peer = require "_peer"

local p = sim.params { place = sim.sweep { 2, 3 } }
local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local host = sim.host("mcs", switch)
local first, other = peer.new("first", switch), peer.new("other", switch)
local list = { first.agent, other.agent }
table.insert(list, p.place, host)
local mcs = host:add("mcs", { mars = mars, groups = cluster.group, mcslist = list })

local function hello(state, sender, receiver)
  return "\xAA\xAA\x03\x00\x00\x5E\x00\x42"
    .. (">BBBxI2I2"):pack(20, #receiver, state << 4 | 5, 1, 3) .. peer.group(1)
    .. sender .. receiver
end

local function expect_counted(note, octets)
  local before = mcs:count(note)
  other:ask(octets)
  sim.expect_equal(mcs:count(note), before + 1, note)
end

other:connect(mcs)
local vote = hello(0, other.address, mcs.address)
for at, octet in pairs { [9] = "\19", [10] = "\19", [11] = "\4", [16] = "\0" } do
  expect_counted("malformed", vote:sub(1, at - 1) .. octet .. vote:sub(at + 1))
end
expect_counted("hello_ignored", vote)
expect_counted("hello_ignored", hello(1, mcs.address, ""))

-- The first has been silent for HelloInterval × DeadFactor.
sim.run_until(3.1)
if p.place == 2 then
  sim.expect_equal(mcs:status().role, "candidate")
  expect_counted("hello_ignored", hello(0, other.address, first.address))
  expect_counted("hello_ignored", hello(1, other.address, ""))
  sim.run_for(3)
  sim.expect_equal(mcs:status().role, "retired")
else
  sim.expect_equal(mcs:status().role, "voting")
  expect_counted("hello_ignored", hello(0, first.address, ""))
  expect_counted("hello_ignored", hello(1, first.address, ""))
  expect_counted("voted", hello(0, other.address, ""))
  expect_counted("followed", hello(1, other.address, ""))
end
