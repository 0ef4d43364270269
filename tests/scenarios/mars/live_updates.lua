-- RFC 2022 §5.1.4.1: an open VC follows joins and leaves, with no further request.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3)
local sender, a, b = net.clients[1], net.hosts[2], net.hosts[3]
net.hosts[1]:join(cluster.group)
a:join(cluster.group)
sim.run_for(1)
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_for(1.05)

local requests = cluster.watch "MARS_REQUEST"
b:join(cluster.group)
sim.expect_between(cluster.time_to_packet(b, 1), 0, 0.16)
a:leave(cluster.group)
net.hosts[1]:leave(cluster.group)
sim.run_for(1)
sim.expect_equal(cluster.leaves(sender), { net.clients[3].address })
sim.expect_equal(cluster.rate(b), 10, "the sender's own leave does not touch its VC")
sim.expect_equal(#requests(), 0)

b:leave(cluster.group)
sim.run_for(1)
sim.expect_equal({ cluster.leaves(sender), #requests() }, { {}, 1 }, "the last leaf closes it")
