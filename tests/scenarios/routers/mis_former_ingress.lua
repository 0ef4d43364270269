-- A router that has yielded a source to another gives up its reserved leg to the gateway.
local sim = require "atmcast"
local f = require("_figure4").build()
sim.deploy("mrouter", { hosts = f.R2, lans = f.L1 })
f.join { f.R1, f.R3 }
f.R4:send(f.group, { bytes = 100, interval = 5 }) -- which makes M2 the gateway
local crash = sim.fault.crash(f.M1)
sim.run_for(60)
f.S1:send(f.group, f.flow)
local reservation = f.R1:reserve(f.group, { sender = f.S1 })
sim.run_for(20)
sim.expect_equal(f.vcs(f.R2, f.S1), { [3] = "M2" })

crash:clear()
sim.run_for(70)
sim.expect_equal({ reservation.state, f.vcs(f.M1, f.S1) }, { "reserved", { [3] = "M2" } })
sim.expect_equal(f.vcs(f.R2, f.S1)[3], nil)
