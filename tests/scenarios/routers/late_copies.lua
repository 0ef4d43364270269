-- Copies that a slow router sends long after the source has stopped are no change of the topology.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local _, quick = net.router("quick", nil, lans, { forward_time = "10ms" })
net.router("slow", nil, lans, { forward_time = "100ms" })
hosts[2]:join(net.group)
sim.run_until(20)

local epochs = quick:count "new_epoch"
hosts[1]:send(net.group, { bytes = 100, count = 200 })
sim.run_for "2min"
sim.expect(quick:count "wrong_interface" > 100, "its backlog lasts over ten seconds")
sim.expect_equal(quick:count "new_epoch", epochs)
