-- RFC 2022 §5.4.1 and §8.5: a new MARS's group list, which is still filling, stops no forwarding.
local sim = require "atmcast"
local net = require "_net"

local cluster = net.cluster("m", 1, { options = { mars_client = { rejoin_min = 10 } } })
local lans, hosts = net.lans(1)
local _, router = net.router("r", cluster, lans)
local member = cluster.hosts[1]
member:join(net.group)
sim.run_for(20)
local flow = hosts[1]:send(net.group, { bytes = 100, interval = "100ms", count = 400 })
sim.run_for(5)

sim.fault.crash(cluster.mars[1], { duration = "500ms" })
sim.run_for(40)
sim.expect_equal(member:received(net.group), flow.sent)

member:leave(net.group)
sim.run_for(70)
sim.expect_equal(router:routes()[1].outputs, {}, "after the grace, the list counts again")
