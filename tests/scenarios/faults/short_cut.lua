-- A cut loses what is in flight, and one that is shorter than clear_after leaves the call up.
local sim = require "atmcast"
local wire = require "_wire" { delay = "10ms" }

wire.vc:send("in flight")
sim.run_for("5ms")
sim.fault.cut(wire.trunk, { duration = 9 })
wire.vc:send("during")
sim.run_for(10)
wire.vc:send("after")
sim.run_for(1)

sim.expect_equal(wire.got, { "after" })
sim.expect_equal(sim.metric("cells_lost"), 2)
sim.expect_equal(wire.releases, {})
