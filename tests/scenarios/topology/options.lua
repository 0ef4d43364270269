-- Options give any attribute a meaning, and a unit.
local sim = require "atmcast"

local function load(prefix, options)
  options.prefix = prefix
  return sim.topology.load("odd-names.csv", options)[1].links
end

local links = load("1", {
  rate_from = { "pipe", "spare" },
  rate_unit = "kbps",
  delay_from = "owd",
  delay_unit = "us",
  reverse_edges = "keep",
})
sim.expect_equal({ links[1].rate, links[2].rate }, { 2000, 64000 })
sim.expect_equal({ links[1].delay, links[2].delay }, { 30e-6, 40e-6 })

links = load("2", { length_from = "span", length_unit = "mi", reverse_edges = "merge" })
sim.expect_equal(#links, 1)
sim.expect_near(links[1].delay, 16.09344 * 5e-6, "1ns")

sim.expect_error(function() load("3", { rate_from = "pipes" }) end, "did you mean 'pipe'")
sim.expect_error(function() load("4", { delay_unit = "km" }) end, "one of ns, us, ms, s")
