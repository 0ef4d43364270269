-- A flipped payload bit fails the CRC. One flip in the header is corrected, and more lose the cell.
local sim = require "atmcast"
local wire = require "_wire" {}
local rate, cells = 0.004, 20000
local function clean(bits) return math.pow(1 - rate, bits) end

sim.fault.noise(wire.trunk, { rate = rate })
for _ = 1, cells do
  wire.vc:send("intact")
end
sim.run_for(1)

local header_holds = clean(40) + 40 * rate * clean(39)
sim.expect_near(sim.metric("cells_lost"), cells * (1 - header_holds), "25%")
sim.expect_near(#wire.got, cells * header_holds * clean(384), "6%")
sim.expect_equal(#wire.got + sim.metric("frames_damaged") + sim.metric("cells_lost"), cells)
sim.expect_equal(table.concat(wire.got), ("intact"):rep(#wire.got))
