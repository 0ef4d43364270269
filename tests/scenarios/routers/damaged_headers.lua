-- RFC 791 §3.1, RFC 2460 §8.1: a message whose source address is damaged counts for nothing.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local options = { hello_interval = 1, dead_factor = 100 }
local routers = {}
for i, blocks in ipairs { "224.0.0.0/4", "ff0e::/16" } do
  options.blocks = blocks
  routers[i] = { net.router("noisy" .. i, nil, lans, options) }
end
local host, router = net.router("r", nil, lans, { ipv6 = true })
sim.run_until(10.5)

-- After LLC/SNAP, the source ends at octet 16 of IPv4's header, and at 24 of IPv6's.
for i, octet in ipairs { 8 + 16, 8 + 24 } do
  local from = routers[i][1]
  sim.fault.corrupt { message = "MROUTE_HELLO", from = from, to = host, octet = octet, mask = 128 }
  sim.run_for(1)
  sim.expect_equal({ router:count "malformed", #router:neighbours() }, { i, 4 })
end

sim.run_until(60)
sim.fault.corrupt { message = "IGMP_QUERY", to = hosts[1], octet = 8 + 16 }
sim.run_until(70)
sim.expect_equal(hosts[1]:agent("igmp"):count "malformed", 1)
