-- One router's prune does not cut off another on the same network, and its repeats grow rare.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(4)
net.router("up", nil, { lans[1], lans[2] })
net.router("wanting", nil, { lans[2], lans[3] })
local _, idle = net.router("idle", nil, { lans[2], lans[4] })
hosts[3]:join(net.group)
sim.run_until(20)
local flow = hosts[1]:send(net.group, { bytes = 100, interval = 0.3 })
sim.run_for(200)
sim.expect_equal(hosts[3]:received(net.group), flow.sent)
sim.expect_equal(idle:count("forwarded"), 0)
sim.expect_equal(idle:count("pruned"), 8, "after 0, 1, 3, 7, 15, 31, 63 and 127 s")

flow:stop()
sim.run_for(2 * (180 + 5) + 5)
sim.expect_equal(idle:routes(), {}, "a route outlives its source by two prune lifetimes")
