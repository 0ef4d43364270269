-- RFC 1112 §2: a packet reaches each network within its TTL, whatever TTL earlier ones had.
--
--   lan1 -- r1 -- lan2 -- near -- lan3 -- far -- lan5 -- r3 -- lan4 -- r2 -- lan1
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(5)
for _, router in ipairs {
  { "r1", 1, 2 }, { "near", 2, 3 }, { "r2", 1, 4 }, { "r3", 4, 5 }, { "far", 5, 3 },
} do
  net.router(router[1], nil, { lans[router[2]], lans[router[3]] })
end
hosts[5]:join(net.group)
sim.run_until(20)
net.probe(hosts[1], {}, net.group, 8)

-- The way by `near` is pruned, so only `far` sees these.
net.probe(hosts[1], {}, net.group, 64)
hosts[3]:join(net.group)
net.probe(hosts[1], {}, net.group, 64)
sim.expect_equal(net.probe(hosts[1], { hosts[3], hosts[5] }, net.group, 3), { 10, 10 })
