-- RFC 2149 §4.1.1: an MCS that deregisters leaves its group to a mesh, until it registers again.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 2)
local mcs, sender = net.mcses[1], net.clients[1]
cluster.stream(net)

mcs:deregister()
sim.run_for(1)
sim.expect_equal({ mcs:status().state, net.mars:status().servers }, { "unregistered", 0 })
sim.expect_equal({ cluster.leaves(sender), cluster.leaves(mcs) },
  { { net.clients[2].address }, {} })
sim.expect_equal(cluster.rate(net.hosts[2]), 10)

mcs:register()
sim.run_for(11)
sim.expect_equal({ cluster.leaves(sender), cluster.rate(net.hosts[2]) }, { { mcs.address }, 10 })
