-- RFC 2022 §8.4: routers that join only a block still hear each other in a cluster, and so agree
-- on which of them forwards.
local sim = require "atmcast"
local net = require "_net"

local group = "232.1.1.1"
local cluster, lans, hosts = net.cluster("m", 1), net.lans(1)
local first = net.router("first", cluster, lans, { blocks = "232.0.0.0/8" })
local second = net.router("second", cluster, lans, { blocks = "232.0.0.0/8" })
cluster.hosts[1]:join(group)
sim.run_until("2min")

sim.expect_equal(#sim.vcs { role = "data", root = first, leaf = second }, 1, "a VC for HELLOs")
sim.expect_equal(#sim.vcs { role = "data", root = second, leaf = first }, 1, "and one back")
net.probe(hosts[1], {}, group)
sim.expect_equal(net.probe(hosts[1], cluster.hosts, group), { 10 }, "one copy of each")
