-- RFC 2022 §5.4.1, §5.5.1: after a MARS's restart, a router still knows the packets that it has
-- forwarded when an MCS sends them back.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 1, { groups = net.group }, "mcs"), net.lans(1)
local host = net.router("r", cluster, lans)
local client = host:agent "mars_client"
cluster.hosts[1]:join(net.group)
sim.run_until(20)
local flow = hosts[1]:send(net.group, { bytes = 100, interval = 1 })
sim.run_for(5.5)

sim.fault.crash(cluster.mars[1], { duration = 1 })
sim.run_for "2min"
sim.expect_equal(cluster.hosts[1]:received(net.group), flow.sent, "open VCs go on")
sim.expect_equal(client:count "reflected", flow.sent)
