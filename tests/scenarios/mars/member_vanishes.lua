-- RFC 2022 §6.1.2 and §5.1.5.1: the MARS forgets a crashed member; its sender revalidates.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3)
local sender = net.clients[1]
cluster.stream(net)

local crash = sim.fault.crash(net.hosts[3])
sim.run_for(0.1)
sim.expect_equal(net.mars:map(cluster.group).hosts, { net.clients[2].address })
sim.expect_equal(net.mars:status().members, 2)
sim.expect_equal(cluster.leaves(sender), { net.clients[2].address })
sim.expect_between(cluster.time_to_note(sender, "revalidated", 20), 0.9, 10.1)
sim.expect_equal(cluster.rate(net.hosts[2]), 10)

crash:clear()
sim.run_for(1)
sim.expect_equal(cluster.rate(net.hosts[3]), 10, "it is back after its restart")

sim.fault.crash(net.hosts[2])
sim.fault.crash(net.hosts[3], { duration = 0.01 })
sim.run_for(11)
sim.expect_equal({ sender:count "vc_lost", cluster.rate(net.hosts[3]) }, { 1, 10 },
  "a released VC is built anew")
