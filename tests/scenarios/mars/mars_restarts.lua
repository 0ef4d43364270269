-- RFC 2022 §5.4.1: members register and join again after 1 to 10 s each, and data flows meanwhile.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 2)
local sender, receiver = net.clients[1], net.clients[2]
cluster.stream(net)

local joins = cluster.watch("MARS_JOIN", net.hosts[2])
local crashed = sim.now()
sim.fault.crash(net.mars_hosts[1], { duration = 0.5 })
sim.expect_equal(cluster.rate(net.hosts[2]), 10)
sim.expect_equal(receiver:count "control_vc_lost", 1)
sim.run_for(40)

sim.expect_equal({ #joins(), joins()[1].fields.register, joins()[2].fields.group },
  { 2, true, cluster.group })
sim.expect_between(joins()[1].sent - crashed, 1, 10.1)
sim.expect_between(joins()[2].sent - joins()[1].sent, 1, 10.1)
sim.expect_equal({ receiver:count "reregistered", sender:count "revalidated" }, { 1, 1 })
sim.expect_equal(cluster.rate(net.hosts[2]), 10)

sim.fault.crash(net.mars_hosts[1])
sim.expect_between(cluster.time_to_note(receiver, "registration_failed", 20), 1, 10.1)
sim.expect_between(cluster.time_to_note(receiver, "registration_failed", 80), 61, 70.1,
  "with no backup, it waits a minute")
sim.expect_equal(cluster.rate(net.hosts[2]), 10, "a mesh outlives its MARS")
