-- RFC 2022 §8.6: an address and a CMI in each cluster, so no host's packets pass for its own.
local sim = require "atmcast"
local net = require "_net"

local east, west = net.cluster("e", 1), net.cluster("w", 3)
sim.run_for(1)
local host = net.router("r", { east, west })
local clients = host.agents
for _, member in ipairs { east.hosts[1], table.unpack(west.hosts) } do
  member:join(net.group)
end
sim.run_until(10)
sim.expect(clients[1].address ~= clients[2].address, "each interface has its address")

local namesake
for _, member in ipairs(west.hosts) do
  if member:agent("mars_client"):status().cmi == clients[1]:status().cmi then
    namesake = member
  end
end
sim.expect(namesake, "a western host has the CMI that the router has in the east")
sim.expect_equal(net.probe(namesake, east.hosts), { 10 })
sim.expect_equal(net.probe(east.hosts[1], west.hosts), { 10, 10, 10 })
