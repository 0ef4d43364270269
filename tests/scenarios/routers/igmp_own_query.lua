-- RFC 1112 §6.2: a host is one of all hosts, so it answers the queries of its own router too.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(3)
local querier = net.router("low", nil, { lans[2], lans[3] }, { blocks = "232.0.0.0/8" })
net.router("high", nil, { lans[1], lans[2] })
querier:join(net.group)
sim.run_until "10min"
sim.expect_equal(net.probe(hosts[1], { querier }), { 10 })
