-- With membership = "all" a block's member is served, though another router wins the ASSERT.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
net.router("low", nil, lans)
net.router("high", nil, lans, { membership = "all" })
hosts[2]:join("224.1.1.0", { through = "224.1.1.9" })
sim.run_until(20)
net.probe(hosts[1], {})
sim.expect_equal(net.probe(hosts[1], { hosts[2] }), { 10 })
