-- The routers converge after a storm of faults, and are not judged while one of them is dead.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(3)
local nodes = {}
for i = 1, 3 do
  nodes[i] = net.router("r" .. i, nil, { lans[i], lans[i % 3 + 1] })
  hosts[i]:join(net.group)
end
hosts[1]:send(net.group, { bytes = 100, interval = 2 })
sim.chaos { from = 10, to = 60, targets = nodes }
sim.run_until(60)
sim.expect(sim.expect_converged())

sim.fault.crash(nodes[1])
sim.expect_equal(select(2, sim.expect_converged()), "a router is not working")
