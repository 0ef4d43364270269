-- RFC 2022 §5.1.5.2: a jump flags a VC within 10 s, also while it waits for the end of a recovery.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3, { mars = 2 })
local sender, first, second = table.unpack(net.hosts)
first:join(cluster.group)
sim.run_for(1)
sender:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_for(1)
sim.fault.crash(net.mars_hosts[1])
sim.run_for(45)

sim.fault.drop { message = "MARS_JOIN", from = net.mars_hosts[2], to = sender }
second:join(cluster.group)
sim.run_for(1)
sim.expect_equal(second:received(cluster.group), 0, "the sender has missed the join")
first:join "224.2.2.2"
sim.expect_between(cluster.time_to_packet(second, 200), 1, 10.3)
