-- Clearing one fault leaves the others, and clearing it again does nothing.
local sim = require "atmcast"
local wire = require "_wire" {}

local function passes(text)
  wire.vc:send(text)
  sim.run_for("100ms")
  return wire.got[#wire.got] == text
end

local faults = {
  sim.fault.cut(wire.trunk),
  sim.fault.partition { wire.switches[2] },
  sim.fault.loss(wire.trunk, { rate = 1 }),
  sim.fault.hang(wire.b),
  sim.fault.hang(wire.b),
}
for i, fault in ipairs(faults) do
  sim.expect(not passes("try " .. i), "a fault is left")
  fault:clear()
  fault:clear()
end
sim.expect(passes("at last"), "none is left")
