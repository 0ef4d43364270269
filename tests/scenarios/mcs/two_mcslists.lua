-- RFC 2149 §5.4: each of two MCSs is first for some groups, and the standby for the other's.
local sim = require "atmcast"

local switch = sim.switch "s"
local mars = sim.host("mars", switch):add "mars_server"
local a, b = sim.host("a", switch), sim.host("b", switch)
local options = { mars = mars, mcslists = {
  { groups = { "224.1.1.1", "224.1.1.2" }, mcslist = { a, b } },
  { groups = { "224.1.1.3" }, mcslist = { b, a } },
} }
local of_a, of_b = a:add("mcs", options), b:add("mcs", options)

local function servers()
  local list = {}
  for n = 1, 3 do
    list[n] = table.concat(mars:map("224.1.1." .. n).servers)
  end
  return list
end

sim.run_for(20)
sim.expect_equal(servers(), { of_a.address, of_a.address, of_b.address })
sim.expect_equal(of_b:status().roles, { "standby", "active" })
sim.fault.crash(a)
sim.run_for(3.2)
sim.expect_equal(servers(), { of_b.address, of_b.address, of_b.address })
