-- Gilbert-Elliott: the share of lost cells is `rate`, and a run of them has the mean length `burst`.
local sim = require "atmcast"
local p = sim.params { burst = sim.sweep { 0, 4 } }
local wire = require "_wire" {}
local rate, cells = 0.1, 30000

sim.fault.loss(wire.trunk, { rate = rate, burst = p.burst > 0 and p.burst or nil })
for i = 1, cells do
  wire.vc:send(string.pack(">I4", i))
end
sim.run_for(1)

local runs, previous = 0, 0
for _, octets in ipairs(wire.got) do
  local number = string.unpack(">I4", octets)
  runs, previous = runs + (number > previous + 1 and 1 or 0), number
end
local lost = cells - #wire.got
sim.expect_equal(sim.metric("cells_lost"), lost)
sim.expect_near(lost / cells, rate, "15%")
sim.expect_near(lost / runs, p.burst > 0 and p.burst or 1 / (1 - rate), "10%")
