-- A dead switch's neighbours clear its calls at once, and it carries new ones when it is back.
local sim = require "atmcast"
local wire = require "_wire" {}

sim.fault.crash(wire.switches[2], { duration = 2 })
sim.run_for("100ms")
sim.expect_equal(wire.releases.a.cause, 27)
sim.expect_equal(wire.releases.b.cause, 27)

sim.run_for(2)
local again = wire.caller:call(wire.callee.address)
sim.run_for(1)
sim.expect_equal(again.state, "up")
