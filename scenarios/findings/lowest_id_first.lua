-- RFC 2443 §5.1: with the lowest ID first in every map, all clients go to that one server.
local sim = require "atmcast"
local deploy = require "_server_group"

local p = sim.params { repair = sim.sweep { false, true } }
local net = deploy { lowest_id_first = not p.repair }

sim.run_until "3min"

local at_first = 0
for _, host in ipairs(net.hosts) do
  local status = host:agent("mars_client"):status()
  at_first = at_first + (status.mars == net.marses[1].address and 1 or 0)
end
sim.record("clients_of_first", at_first)
sim.expect_equal(at_first, p.repair and 1 or 3)
sim.expect_converged()
