-- RFC 1075 §5.4: the router with the lowest address queries, and the next when it dies.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local low, high = net.router("low", nil, lans), net.router("high", nil, lans)
hosts[2]:join(net.group)
sim.run_until(201)
sim.expect_count({ "IGMP_QUERY", from = low, to = hosts[2], since = 10 }, 3)
sim.expect_count({ "IGMP_QUERY", from = high, since = 10 }, 0)

-- Its last HELLO was at 200 s.
sim.fault.crash(low)
sim.run_until(600)
sim.expect_sequence { { "IGMP_QUERY", from = high, since = 201, after = 14, within = 14.01 } }
sim.expect_equal(high:agent("mrouter"):count("report_expired"), 0)
sim.expect_equal(net.probe(hosts[1], { hosts[2] }), { 10 })
