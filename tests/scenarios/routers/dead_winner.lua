-- RFC 1075 §6: when the router that forwards onto a network fails, the one that yielded takes over.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local winner = net.router("low", nil, lans)
net.router("high", nil, lans)
hosts[2]:join(net.group)
sim.run_until(20)
net.probe(hosts[1], {})

-- Its last HELLO was at 20 s, and holds for 15 s.
sim.fault.crash(winner)
sim.run_until(33)
sim.expect_equal(net.probe(hosts[1], { hosts[2] }), { 0 })
sim.run_until(35.01)
sim.expect_equal(net.probe(hosts[1], { hosts[2] }), { 10 })
