-- RFC 2022 §8.2: one join of all class D makes a router a leaf of present and future VCs.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 2), net.lans(1)
local sender, early, late = cluster.hosts[1], "224.1.1.1", "239.255.255.255"
cluster.hosts[2]:join(early)
hosts[1]:join(early)
hosts[1]:join(late)
sim.run_until(5)
sim.expect_equal(net.probe(sender, { cluster.hosts[2], hosts[1] }, early), { 10, 0 })

local host = net.router("r", cluster, lans)
sim.run_for(11)
sim.expect_equal(net.probe(sender, hosts, early), { 10 })
sim.expect_equal(net.probe(sender, hosts, late), { 10 })
sim.expect_equal(#sim.vcs { root = sender, leaf = host }, 2)

local joins = sim.messages { "MARS_JOIN", from = host }
sim.expect_equal(#joins, 2, "its registration, and one block")
sim.expect_equal(joins[2].octets:sub(-8), "\224\0\0\0\239\255\255\255")
sim.expect_equal(host:received(early), 0, "the router's applications have joined nothing")
sim.expect_equal(sim.metric("unwanted"), 0)
