-- Of two routers between a LAN and the MLIS one forwards each way, whichever is the gateway.
local sim = require "atmcast"
local f = require("_figure4").build()

f.M2:attach(f.L1)
f.join(f.receivers)
f.S1:send(f.group, f.flow)
f.S2:send(f.group, f.flow)
local inward = f.R1:reserve(f.group, { sender = f.S1 })
local outward = f.R3:reserve(f.group, { sender = f.S2 })
sim.run_for(60.05)

local function expect_service()
  sim.expect_equal(f.heard(f.S1, f.receivers), { 10, 10, 10, 10 })
  sim.expect_equal(f.heard(f.S2, f.receivers), { 10, 10, 10, 10 })
  sim.expect_equal({ inward.state, outward.state }, { "reserved", "reserved" })
end

expect_service()
sim.expect_equal(f.reserved(f.S1, f.S1), { M1 = 60000 })

local crash = sim.fault.crash(f.M1)
sim.run_for(200)
expect_service()
sim.expect_equal(f.reserved(f.S1, f.S1), { M2 = 60000 })

-- M1 wins the LAN back by its address, while M2 stays the gateway.
crash:clear()
sim.run_for(200)
expect_service()
sim.expect_equal(f.reserved(f.S1, f.S1), { M1 = 60000 })
sim.expect_equal(f.vcs(f.M1, f.S1), { [3] = "M2" })
