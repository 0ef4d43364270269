-- RFC 1112 Appendix I: a group is given up "after some number of Queries", whoever sends them.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(3)
net.router("low", nil, { lans[2], lans[3] }, { query_interval = 300 })
local _, router = net.router("high", nil, { lans[1], lans[2] })
hosts[2]:join(net.group)
sim.run_until(280)
sim.expect_equal(net.probe(hosts[1], { hosts[2] }), { 10 })

-- The queries of 308 s and 608 s go unanswered, and the answers may take 20 s.
hosts[2]:leave(net.group)
sim.run_until(627.9)
sim.expect_equal(router:count "report_expired", 0)
sim.run_until(628.1)
sim.expect_equal(router:count "report_expired", 1)
