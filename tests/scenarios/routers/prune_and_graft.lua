-- Packets that nobody wants are pruned back to the first router; a join grafts them on again.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(4)
local nodes, routers = {}, {}
for i = 1, 3 do
  nodes[i], routers[i] = net.router("r" .. i, nil, { lans[i], lans[i + 1] })
end
sim.run_until(20)
hosts[1]:send(net.group, { bytes = 100, interval = 1 })
sim.run_until(100)
sim.expect_sequence {
  { "MROUTE_PRUNE", from = nodes[3], fields = { source = hosts[1].ip, group = net.group } },
  { "MROUTE_PRUNE", from = nodes[2], within = 1 },
}
sim.expect_equal({ routers[1]:count("forwarded"), routers[2]:count("forwarded") }, { 2, 1 })

-- The prunes of 20 s and 21 s hold for three minutes.
sim.run_until(199.5)
sim.expect_equal(routers[1]:count("forwarded"), 2)
sim.run_until(220.5)
sim.expect_between(routers[1]:count("forwarded"), 3, 4)

sim.fault.drop { message = "MROUTE_GRAFT", from = nodes[3] }
hosts[4]:join(net.group)
sim.run_until(230.5)
sim.expect_sequence {
  { "MROUTE_GRAFT", from = nodes[3], since = 220, lost = true },
  { "MROUTE_GRAFT", from = nodes[3], after = 1, within = 1 },
  { "MROUTE_GRAFT", from = nodes[2], within = "1ms" },
}
sim.expect_equal(hosts[4]:received(net.group), 9, "the lost graft costs one second")
