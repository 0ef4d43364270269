-- A host that runs IGMP in an MLIS is a member like any other, and never the gateway.
local sim = require "atmcast"
local f = require("_figure4").build()

f.R1:add("igmp")
f.join { f.R1 }
f.S1:send(f.group, f.flow)
sim.run_for(5.05)
sim.expect_equal(f.server:agent("mis"):table(f.group).gateway, f.M1.ip)
sim.expect_equal(f.heard(f.S1, { f.R1 }), { 10 })
