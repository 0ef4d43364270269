-- A file with every flaw of the Topology Zoo's loads, and options replace what is assumed.
local sim = require "atmcast"
local DEGREE_S = 6371 * math.pi / 180 * 5e-6

local function names(switches)
  local list = {}
  for i, switch in ipairs(switches) do list[i] = switch.name end
  return list
end

local all = sim.topology.load("untidy.gml")
local links = sim.links()
sim.expect_equal(names(all), { "Island", "Zero", "East", "East#3", "East#2", "5" })
sim.expect_equal(#links, 5, "parallel links stay, and the self loop goes")
sim.expect_equal({ links[1].rate, links[2].rate, links[4].rate }, { 45e6, 622e6, 149.76e6 })
sim.expect_near(links[1].delay, 90 * DEGREE_S, "1ns")
sim.expect_equal(links[3].delay, 5e-6)
sim.expect_near(links[4].delay, DEGREE_S, "1ns")
sim.expect_equal(links[5].delay, links[1].delay, "the median of 1, 90 and 90 degrees")
sim.expect_equal({ all[3].longitude, all[6].longitude }, { 90 })

local largest = sim.topology.load("untidy.gml", {
  prefix = "b.",
  component = "largest",
  missing_rate = "2Mbps",
  missing_delay = "7ms",
  min_delay = 0,
})
links = table.move(sim.links(), 6, 10, 1, {})
sim.expect_equal(names(largest), { "b.Zero", "b.East", "b.East#3", "b.East#2", "b.5" })
sim.expect_equal({ links[3].delay, links[4].rate, links[5].delay }, { 0, 2e6, 0.007 })

local even = sim.topology.load("untidy.gml", { prefix = "c.", link = { rate = 1e6, delay = 1 } })
sim.expect_equal({ even[2].links[1].rate, even[2].links[1].delay }, { 1e6, 1 })

sim.expect_error(function() sim.topology.load("absent.gml") end, "absent.gml")
