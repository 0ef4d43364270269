-- A ring of routers takes the shortest paths, and the long way round when a router dies.
local sim = require "atmcast"
local net = require "_net"

local lans, hosts = net.lans(5)
local nodes, routers = {}, {}
for i = 1, 5 do
  -- The short way is the slow one, so that first arrival alone would mislead.
  local options = { forward_time = i == 1 and "20ms" or "50us" }
  nodes[i], routers[i] = net.router("r" .. i, nil, { lans[i], lans[i % 5 + 1] }, options)
  hosts[i]:join(net.group)
end
local receivers = { table.unpack(hosts, 2) }
local function ttls(...)
  local seen = {}
  for i, number in ipairs { ... } do
    seen[i] = routers[number]:routes()[1].ttl
  end
  return seen
end

sim.run_until(20)
net.probe(hosts[1], {})
sim.expect(sim.metric("duplicates") <= 2 * #receivers, "no storm while it learns")
sim.expect_equal(net.probe(hosts[1], receivers), { 10, 10, 10, 10 })
sim.expect_equal(ttls(1, 2, 3, 4, 5), { 64, 63, 62, 63, 64 })
sim.expect(routers[2]:count("route_shortened") > 0)

sim.fault.crash(nodes[1])
sim.run_for(15)
sim.expect_equal(net.probe(hosts[1], receivers), { 10, 10, 10, 10 })
sim.expect_equal(ttls(2, 3, 4, 5), { 61, 62, 63, 64 })
