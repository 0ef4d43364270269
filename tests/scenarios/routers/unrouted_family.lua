-- A router that forwards only IPv4 leaves its own host's IPv6 groups alone.
local sim = require "atmcast"
local net = require "_net"

local group, lans, hosts = "ff05::2", net.lans(2)
local host = net.router("r", nil, lans)
host:join(group, { via = host:agent "lan" })
hosts[2]:join(group)
sim.run_until(20)
sim.expect_equal(net.probe(hosts[1], { host, hosts[2] }, group), { 10, 0 })
