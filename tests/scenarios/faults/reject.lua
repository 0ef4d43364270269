-- So many calls to that host fail with the cause, and then the fault has ended.
local sim = require "atmcast"
local wire = require "_wire" {}

local function try()
  wire.failure = nil
  wire.caller:call(wire.callee.address)
  sim.run_for(1)
  return wire.failure or "connected"
end

sim.fault.reject { to = wire.a, cause = 17 }
local fault = sim.fault.reject { from = wire.a, to = wire.b, cause = 49, count = 2 }
sim.expect_equal({ try(), try(), try() }, { 49, 49, "connected" })
sim.expect_between(fault.ended, 2, 2.1)
