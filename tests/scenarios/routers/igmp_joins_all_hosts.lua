-- RFC 1112 §7.2, RFC 2022 §2 and §5.2.1.1: IGMP's join of 224.0.0.1 is a JoinLocalGroup.
local sim = require "atmcast"
local net = require "_net"

local cluster = net.cluster("m", 3)
local host, asker = cluster.hosts[1], cluster.hosts[2]:agent("mars_client")
net.router("r", cluster, net.lans(1), { blocks = "232.0.0.0/8", membership = "igmp" })

local function listed()
  sim.run_for(5)
  asker:grouplist()
  sim.run_for(1)
  return asker:status().grouplist
end

sim.expect_equal(listed(), {}, "a router joins only in order to forward")
host:add("igmp")
sim.expect_equal(listed(), { "224.0.0.1" }, "layer3grp is set")
sim.expect_equal(net.probe(cluster.hosts[3], { host }, "224.0.0.1"), { 0 }, "no application joined")
