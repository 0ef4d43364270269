-- RFC 1112 §7.2: a router's applications get a link-local group only where they have joined it.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(2)
local host = net.router("r", nil, lans, { ipv6 = true })
sim.run_until(1)
for _, group in ipairs { "224.0.0.9", "ff02::9" } do
  host:join(group) -- on its first interface
  sim.expect_equal(net.probe(hosts[1], { host }, group), { 10 })
  sim.expect_equal(net.probe(hosts[2], { host }, group), { 0 })
end
