-- RFC 2022 §5.1.5 and §5.1.5.2: a flagged VC waits for a packet; one just resolved is spared.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
local sender, receiver = net.hosts[1], net.hosts[2]
local old, new = "224.1.1.1", "224.1.1.2"
receiver:join(old)
sim.run_for(1)
sender:send(old, { bytes = 100 })
sim.run_for(1)

sim.fault.drop { message = "MARS_JOIN", to = sender, count = 2 }
receiver:join(new)
receiver:join "224.1.1.3"
sim.run_for(1)
local requests = cluster.watch "MARS_REQUEST"
sender:send(new, { bytes = 100, interval = 1 })
sim.run_for(30)
sim.expect_equal({ net.clients[1]:count "sequence_jump", #requests() }, { 1, 1 })

sender:send(old, { bytes = 100, interval = 1, count = 5 })
sim.run_for(6)
sim.expect_equal({ #requests(), requests()[2].fields.group }, { 2, old })
sim.expect_equal(receiver:received(old), 6)
