-- RFC 2022 §5.1.4.2: the step is unsigned, so an old message is a jump, and its harm is undone.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3)
local sender, visitor = net.clients[1], net.hosts[3]
net.hosts[2]:join(cluster.group)
sim.run_for(1)
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms" })
sim.run_for(1)

sim.fault.duplicate { message = "MARS_JOIN", to = net.hosts[1], by = 5 }
visitor:join(cluster.group)
sim.run_for(1)
visitor:leave(cluster.group)
sim.run_for(4.5)
sim.expect_equal(#cluster.leaves(sender), 2, "the old join adds the visitor again")
sim.expect_equal(sender:count "sequence_jump", 1, "and counts as a jump")
sim.run_for(10)
sim.expect_equal(cluster.leaves(sender), { net.clients[2].address }, "revalidation drops it")
