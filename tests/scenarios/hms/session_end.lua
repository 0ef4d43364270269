-- A session ends when its last source has been idle, or has vanished for the recovery period.
local sim = require "atmcast"
local army = require "_army"

local net = army.build({ user = { idle_time = 30 } }):start(army.wide)
net.flow:stop()
sim.run_for(29.9)
sim.expect_equal(#sim.vcs { role = "data" }, 7, "the source's call, and one from each server")
sim.run_for(1)
sim.expect_sequence {
  { "MC-LEAVE", to = net.top },
  { "MC-SER-LEAVE", from = net.top, to = net.G },
  { "MC-SER-LEAVE", from = net.G, to = net.m2 },
  { "MC-SER-LEAVE", from = net.m2, to = net.r2 },
}
sim.expect_equal(#sim.vcs { role = "data" }, 0)

net:start(army.wide)
net:expect_whole()
sim.fault.crash(net.source)
sim.run_for(army.recovery_period - 0.1)
sim.expect_equal(#sim.vcs { role = "data" }, 6)
sim.run_for(5)
sim.expect_equal(#sim.vcs { role = "data" }, 0)
sim.expect_count("MC-RX-JOIN", 0)
