-- RFC 2022 §8.1: a router sends into a cluster as a host does, and its idle VC closes.
local sim = require "atmcast"
local net = require "_net"

local cluster, lans, hosts = net.cluster("m", 2), net.lans(1)
local host, a, b = sim.host("r", net.switch), cluster.hosts[1], cluster.hosts[2]
sim.deploy("mrouter", {
  hosts = host,
  clusters = cluster,
  lans = lans,
  options = { mars_client = { data_vc_idle = "1min" } },
})
a:join(net.group)
sim.run_until(10)
sim.expect_equal(net.probe(hosts[1], { a, b }), { 10, 0 })
sim.expect_equal(#sim.vcs { root = host, leaf = a }, 1)

b:join(net.group)
a:leave(net.group)
sim.run_for(6)
sim.expect_equal(net.probe(hosts[1], { a, b }), { 0, 10 })
sim.expect_equal(#sim.vcs { root = host, leaf = a }, 0)
sim.run_for(57)
sim.expect_equal(#sim.vcs { root = host, leaf = b }, 1)
sim.run_for(3)
sim.expect_equal(#sim.vcs { root = host, leaf = b }, 0)
