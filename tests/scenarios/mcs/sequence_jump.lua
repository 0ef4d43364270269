-- RFC 2149 §4.5.1 and §4.5.3: a missed MARS_SJOIN shows at the next map, and traffic goes on.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 3,
  { options = { mars_server = { first_sequence = 0xFFFFFFFD } } })
local mcs, late = net.mcses[1], net.hosts[3]
net.hosts[2]:join(cluster.group)
sim.run_for(1)
net.hosts[1]:send(cluster.group, { bytes = 100, interval = "100ms" })

sim.fault.drop { message = "MARS_SJOIN" }
late:join(cluster.group)
sim.run_until(60)
sim.expect_equal(late:received(cluster.group), 0)
sim.expect_between(cluster.time_to_packet(late, 20), 1, 10.3)
sim.expect_equal({ mcs:count "sequence_jump", mcs:status().sequence }, { 1, 1 })
sim.expect_near(net.hosts[2]:received(cluster.group), sim.metric "sent", 1)
