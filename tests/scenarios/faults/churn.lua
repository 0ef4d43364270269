-- Churn keeps to its hosts and its window, and by default finds the groups that are in use.
local sim = require "atmcast"
local group, switch = "224.5.5.5", sim.switch "s"
local a, b, spared = sim.host("a", switch), sim.host("b", switch), sim.host("spared", switch)
sim.deploy("mesh", { hosts = { a, b, spared } })
sim.at(1, function() spared:send(group, { interval = 10 }) end)

for from = 100, 1000, 100 do
  sim.chaos { from = from, to = from + 50, kinds = "duplicate", churn = { a, b } }
end

local before, changes = false, 0
sim.every("100ms", function()
  if a:has_joined(group) ~= before then
    before, changes = not before, changes + 1
    sim.expect(sim.now() % 100 < 50.2, "only within a window")
  end
end)
sim.run_until(1100)
sim.expect(changes >= 2, "a joins and leaves")
sim.expect(not spared:has_joined(group), "the other host is left alone")
sim.expect(#sim.flows() > 1, "there are new senders")
