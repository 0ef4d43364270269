-- Chaos keeps to its window, its kinds and its targets.
local sim = require "atmcast"
local wire = require "_wire" { clear_after = "1h" }
local spared = wire.switches[1].links
local was_down = false

for second = 10, 50, 20 do
  local link = sim.link_between(wire.switches[2], wire.switches[3])
  sim.chaos { from = second, to = second + 5, kinds = "cut", targets = link }
end
sim.every("1ms", function()
  for _, link in ipairs(sim.links()) do
    if not link.up then
      was_down = true
      sim.expect((sim.now() - 10) % 20 <= 5 and sim.now() <= 55, "only within a window")
      sim.expect(link ~= spared[1] and link ~= spared[2] and link ~= spared[3], "only the target")
    end
  end
end)
sim.run_until(60)
sim.expect(was_down, "something was cut")
