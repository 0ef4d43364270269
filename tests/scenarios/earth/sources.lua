-- MIS draft §4.2: the table keeps members by source, and a sender is told only of its own.
local sim = require "atmcast"
local p = sim.params {
  servers = sim.sweep { 1, 2 },
  group = sim.sweep { "224.1.1.1", "ff0e::1" },
}
local group, switch = p.group, sim.switch "s"
local a, b = sim.host("a", switch), sim.host("b", switch)
local one, all = sim.host("one", switch), sim.host("all", switch)
local mis = sim.deploy("earth", {
  hosts = { a, b, one, all }, mis = p.servers, sync = p.servers == 2 and "scsp" or nil,
}).mis[1]:agent "mis"

-- What `one` gets of ten packets from each sender. No other packet is due there, or goes there.
local function expect_heard(from_a, from_b)
  sim.run_for(3)
  sim.reset_metrics()
  local had = { one:received(group, a), one:received(group, b) }
  for _, sender in ipairs { a, b } do
    sender:send(group, { bytes = 100, interval = 0.1, count = 10 })
  end
  sim.run_for(2)
  sim.expect_equal({ one:received(group, a) - had[1], one:received(group, b) - had[2] },
    { from_a, from_b })
  sim.expect_equal({ sim.metric "delivered", sim.metric "delivery_ratio", sim.metric "unwanted" },
    { 20 + from_a + from_b, 1, 0 })
end

all:join(group)
one:join(group, { source = a })
sim.run_for(5)
expect_heard(10, 0)
sim.expect_equal(#mis:table(group).sources, 1)
sim.run_for(110) -- longer than a member lasts without a refresh
expect_heard(10, 0)
one:join(group, { source = { a, b } })
expect_heard(10, 10)
one:leave(group, { source = a })
expect_heard(0, 10)
one:join(group)
expect_heard(10, 10)
one:leave(group)
expect_heard(0, 0)
sim.expect_equal(mis:table(group).sources, nil)

-- A wildcard reservation is for the senders whose PATHs come.
one:join(group, { source = b })
a:send(group, { bytes = 100, interval = 2 })
b:send(group, { bytes = 100, interval = 2 })
local reservation = one:reserve(group, { rate = 400 })
sim.run_for(4)
sim.expect_equal(reservation.state, "reserved")
local function held_at(sender) return #sender:agent("rsvp"):paths()[1].reservations end
sim.expect_equal({ held_at(a), held_at(b) }, { 0, 1 })
sim.expect_converged()

local function expect_refusal(host, source, text)
  local _, problem = pcall(host.join, host, group, { source = source })
  sim.expect(tostring(problem):find(text, 1, true), text)
end
expect_refusal(one, one, "option 'source': 'one' cannot listen to itself")
expect_refusal(one, {}, "option 'source': expected at least one host")
expect_refusal(sim.host("ether", sim.lan "lan"), a, "can only join for all sources")
