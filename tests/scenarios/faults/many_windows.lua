-- However many calls of sim.chaos there are, each window gets its faults.
local sim = require "atmcast"
local wire = require "_wire" { clear_after = "1h" }
local link = sim.link_between(wire.switches[2], wire.switches[3])
local was_cut = {}

for window = 1, 30 do
  sim.chaos { from = window, to = window + 0.5, kinds = "cut", targets = link }
end
sim.every("1ms", function()
  local window = math.floor(sim.now())
  was_cut[window] = was_cut[window] or not link.up
end)
sim.run_until(31)
for window = 1, 30 do
  sim.expect(was_cut[window], "the link is cut in window " .. window)
end
