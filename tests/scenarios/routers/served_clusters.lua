-- A router's packets come back from an MCS, and go no further.
local sim = require "atmcast"
local net = require "_net"

local east = net.cluster("e", 2, { groups = net.group }, "mcs")
local west = net.cluster("w", 2, { groups = net.group }, "mcs")
local host, router = net.router("r", { east, west })
local receivers = { east.hosts[2], west.hosts[1], west.hosts[2] }
for _, member in ipairs(receivers) do
  member:join(net.group)
end
sim.run_until(20)
sim.expect_equal(net.probe(east.hosts[1], receivers), { 10, 10, 10 })
sim.expect_equal(host.agents[2]:count("reflected"), 10)
sim.expect_equal(router:count("forwarded"), 10)
