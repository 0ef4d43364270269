-- RFC 2022 §5.2.1: the leave of a layer 3 group has layer3grp, though its join was not confirmed.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 1)
local host, leaves = net.hosts[1], cluster.watch("MARS_LEAVE", net.hosts[1])

sim.fault.drop { message = "MARS_JOIN", from = net.mars }
host:join(cluster.group)
sim.run_for(1)
host:leave(cluster.group)
sim.fault.crash(net.mars_hosts[1], { duration = "1ms" })
sim.run_for(11)
sim.expect_equal({ #leaves(), leaves()[1].fields.layer3grp }, { 1, true })
