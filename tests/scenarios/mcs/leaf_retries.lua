-- RFC 2149 §4.4: a refused leaf is retried while traffic flows, until it leaves.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 3)
local mcs, refused = net.mcses[1], net.hosts[3]
sim.fault.reject { from = net.mcs_hosts[1], to = refused, cause = 49, count = 100 }
cluster.stream(net)

local first = 2.05 + cluster.time_to_note(mcs, "leaf_retried", 11)
sim.expect_between(first, 5, 10.1)
sim.expect_near(cluster.time_to_note(mcs, "leaf_retried", 21), 2 * first, 0.15)
sim.expect_equal(cluster.rate(net.hosts[2]), 10)

refused:leave(cluster.group)
sim.run_for "2min"
sim.expect_equal({ mcs:count "leaf_retried", #cluster.leaves(mcs) }, { 3, 1 })
