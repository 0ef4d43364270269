-- RFC 1075 §5.4: a router starts with three queries, 4 s apart, though another is the querier.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
net.router("low", nil, lans)
local high = net.router("high", nil, lans)
sim.run_until "5min"
sim.expect_count({ "IGMP_QUERY", from = high, to = hosts[1] }, 3)
sim.expect_count({ "IGMP_QUERY", from = high, to = hosts[1], before = 8.1 }, 3)
