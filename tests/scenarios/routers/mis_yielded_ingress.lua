-- A router that once sent by way of the gateway, and has yielded to it, gets its packets again.
local sim = require "atmcast"
local f = require("_figure4").build()

f.M2:attach(f.L1)
f.join { f.R1 }
f.S1:send(f.group, f.flow)
sim.run_for(10)
sim.expect(f.M1:agent("earth_client"):count("resent") > 0, "at first both forward")
sim.expect_equal(f.vcs(f.M1, f.S1), { [0] = "M2 R1" })

local duplicates = sim.metric("duplicates")
sim.run_for("7min")
sim.expect_equal(sim.metric("duplicates"), duplicates, "hearing them, it keeps its ASSERT alive")
