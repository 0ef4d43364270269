-- RFC 2022 §8.3: a cluster is a hop between two LANs, and its own members may take part.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 1), net.lans(2)
local member = cluster.hosts[1]
net.router("r1", cluster, lans[1])
net.router("r2", cluster, lans[2])
hosts[1]:join(net.group)
hosts[2]:join(net.group)
sim.run_until(20)
sim.expect_equal(net.probe(hosts[1], { hosts[2], member }), { 10, 0 })
sim.expect_equal(net.probe(hosts[2], { hosts[1], member }), { 10, 0 })

member:join(net.group)
sim.run_for(1)
sim.expect_equal(net.probe(hosts[1], { hosts[2], member }), { 10, 10 })
sim.expect_equal(net.probe(member, hosts), { 10, 10 })
sim.expect_equal(sim.metric("duplicates"), 0)
