-- RFC 2149 §5.5.1: a dead candidate costs one more dead interval, and a lost vote is sent again.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mcs", 1, { mcs = 4 })
local votes = cluster.watch("HELLO", net.mcs_hosts[4], net.mcs_hosts[3])
sim.fault.drop { message = "HELLO", from = net.mcs_hosts[4] }
sim.fault.crash(net.mcs_hosts[2])
sim.fault.crash(net.mcs_hosts[1])

sim.expect_between(cluster.time_to_note(net.mars, "served", 20), 2 * 3, 2 * 3 + 0.1)
sim.run_for(10)
sim.expect_equal(net.mars:map(cluster.group).servers, { net.mcses[3].address })
sim.expect_equal({ #votes(), votes()[2].fields.target, votes()[2].fields.elected },
  { 3, net.mcses[3].address, false })
sim.expect_near(votes()[3].sent - votes()[2].sent, 1, 1e-9)

sim.fault.crash(net.mcs_hosts[3])
sim.expect_between(cluster.time_to_note(net.mars, "served", 20), 3, 3.1, "the last needs no votes")
