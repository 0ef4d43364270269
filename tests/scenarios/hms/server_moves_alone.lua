-- §5.3, third case: a server leaves its descendants, and the orphans register with another.
local sim = require "atmcast"
local army = require "_army"

local net = army.build():start(army.wide)
local since = sim.now()
net.m2.host:move(net.c)
sim.run_for(2)

sim.expect_sequence { { "SERVER-REGISTER", from = net.m2, to = net.H, since = since } }
sim.expect_sequence {
  { "USER-REGISTER-RESP", from = net.m2, since = since, fields = { status = "moved" } },
  { "USER-REGISTER", from = net.r2, to = net.m1 },
}
sim.expect_equal(net.m2:status().users, 0)
net:expect_heard_by(net.receivers)
sim.run_for(army.recovery_period)
net:expect_whole()
