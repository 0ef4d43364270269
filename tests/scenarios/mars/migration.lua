-- RFC 2022 §5.1.6 and §6.2.2: a live mesh moves to an MCS, and back.
local sim = require "atmcast"
local cluster = require "_cluster"

local net = cluster.deploy("mesh", 3)
local sender = net.clients[1]
local mcs = sim.host("mcs", net.switch):add("mcs", { mars = net.mars })
cluster.stream(net)
local members = { net.clients[2].address, net.clients[3].address }
sim.expect_equal(cluster.leaves(sender), members)

local requests = cluster.watch("MARS_REQUEST", net.hosts[1])
mcs:serve(cluster.group)
sim.run_for(1)
sim.expect_equal({ cluster.leaves(sender), cluster.leaves(mcs) }, { { mcs.address }, members })
sim.expect_equal({ #requests(), cluster.rate(net.hosts[2]) }, { 0, 10 })
sim.expect_equal(cluster.leaves(net.clients[2]), {}, "who does not send opens no VC")

mcs:unserve(cluster.group)
sim.run_for(1)
sim.expect_equal({ cluster.leaves(sender), cluster.leaves(mcs) }, { members, {} })
sim.expect_equal({ #requests(), cluster.rate(net.hosts[2]) }, { 1, 10 })
sim.expect_equal(sim.metric "duplicates", 0)
