-- RFC 2443 §5.1: a hung server is flushed minutes before its members notice, and move.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local group = "224.1.1.1"
local net = deploy { scsp_missed_heartbeats = p.repair and 7 or 2 }

net.hosts[1]:join(group)
sim.run_until(61)
sim.fault.hang(net.marses[1].host)
sim.run_until(200)
local flow = net.hosts[3]:send(group, { bytes = 100, interval = 1, count = 300 })
sim.run_until "10min"

sim.record("lost", flow.sent - net.hosts[1]:received(group))
sim.expect_between(sim.metric "lost", p.repair and 0 or 160, p.repair and 0 or 200)
