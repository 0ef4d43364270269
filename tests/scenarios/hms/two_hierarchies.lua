-- Hierarchies that are deployed on one network stay apart, though the other's server is nearer.
local sim = require "atmcast"
local army = require "_army"

local switches, sides = sim.topology.line { n = 2, link = { delay = "1ms" } }, {}
for side, at in ipairs(switches) do
  local hosts = { sim.host("a" .. side, switches[1]), sim.host("b" .. side, switches[2]) }
  sim.deploy("hms", { hosts = hosts, fanout = 1, at = at })
  sides[side] = hosts
end
sim.run_for(10)
for side, hosts in ipairs(sides) do
  for _, host in ipairs(hosts) do
    sim.expect_equal(army.user(host):status().parent_unit, side, host.name)
  end
end

sides[1][1]:move(switches[2])
sim.run_for(1)
sim.expect_equal(army.user(sides[1][1]):status().parent_unit, 2, "a mover takes the nearest of all")
sim.expect_converged()
