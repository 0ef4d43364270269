-- Clients go to the next server of their list, with their reservations, and later back to the first.
local sim = require "atmcast"
local mlis = require "_mlis"
local p = sim.params { fault = sim.sweep { "crash", "hang" } }
local net, r1 = mlis.stream { servers = 2, repairs = true }
mlis.reserve(net, r1)
local missing = net.flow.sent - r1:received(mlis.group)

local function expect_all_at(server)
  for _, host in ipairs(net.hosts) do
    sim.expect_equal(host:agent("earth_client"):status().mis, server:agent("mis").address)
  end
  sim.expect_equal(#server:agent("mis"):table(mlis.group).qos, 1)
  sim.expect_equal(mlis.lanes(net.sender), { [0] = "r2", [3] = "r1" })
end

local fault = sim.fault[p.fault](net.server)
sim.run_for(90)
expect_all_at(net.servers[2])
fault:clear()
sim.run_for(40)
expect_all_at(net.server)
sim.expect_equal(net.flow.sent - r1:received(mlis.group), missing)
sim.expect_converged()
